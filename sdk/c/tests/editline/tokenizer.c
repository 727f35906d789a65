#include "check.h"

static void narrow(void) {
    Tokenizer *tokenizer = tok_init(NULL);
    const char **words;
    int count, word, offset;
    EQUAL(tok_str(tokenizer, "cp \"my file\" it\\'s '' \xff\n", &count, &words), 0);
    EQUAL(count, 5);
    SAME(words[1], "my file");
    SAME(words[2], "it's");
    SAME(words[3], "");
    SAME(words[4], "\xff");
    SAME(words[5], NULL);

    tok_reset(tokenizer);
    EQUAL(tok_str(tokenizer, "a 'b\n", &count, &words), 1);
    EQUAL(tok_str(tokenizer, "c' \"d\n", &count, &words), 2);
    EQUAL(tok_str(tokenizer, "e\" f\\\n", &count, &words), 3);
    EQUAL(tok_str(tokenizer, "g\n", &count, &words), 0);
    EQUAL(count, 4);
    SAME(words[1], "b\nc");
    SAME(words[2], "d\ne");
    SAME(words[3], "fg");
    EQUAL(tok_str(tokenizer, "more", &count, &words), 0);
    EQUAL(count, 5);

    tok_reset(tokenizer);
    const char *text = "one éé two ignored";
    EQUAL(tok_line(tokenizer, &(LineInfo){text, text + 6, text + 12}, &count, &words, &word, &offset), 0);
    EQUAL(count, 3);
    EQUAL(word, 1);
    EQUAL(offset, 2);
    tok_end(tokenizer);
}

static void wide(void) {
    TokenizerW *tokenizer = tok_winit(L":");
    const wchar_t **words, *text = L"a b:日本";
    int count, word, offset;
    EQUAL(tok_wline(tokenizer, &(LineInfoW){text, text + 5, text + 6}, &count, &words, &word, &offset), 0);
    CHECK(count == 2 && wcscmp(words[0], L"a b") == 0 && wcscmp(words[1], L"日本") == 0);
    CHECK(word == 1 && offset == 1);
    tok_wreset(tokenizer);
    EQUAL(tok_wstr(tokenizer, L"'x:y'", &count, &words), 0);
    CHECK(count == 1 && wcscmp(words[0], L"x:y") == 0 && !words[1]);
    tok_wend(tokenizer);
}

void check_tokenizer(void) {
    narrow();
    wide();
}
