#include "check.h"

static History *list;
static HistEvent event;

#define GIVES(result, number, text, ...) \
    (EQUAL(history(list, &event, __VA_ARGS__), result), EQUAL(event.num, number), SAME(event.str, text))
#define SUCCEEDS(...) GIVES(0, 0, "OK", __VA_ARGS__)
#define FAILS(number, text, ...) GIVES(-1, number, text, __VA_ARGS__)

static void empty_list(void) {
    FAILS(3, "first event not found", H_FIRST);
    FAILS(4, "last event not found", H_LAST);
    FAILS(5, "empty list", H_NEXT);
    FAILS(5, "empty list", H_PREV);
    FAILS(5, "empty list", H_CURR);
    FAILS(5, "empty list", H_SET, 1);
    FAILS(5, "empty list", H_APPEND, "x");
    FAILS(9, "event not found", H_NEXT_STR, "x");
    FAILS(15, "bad parameters", H_SETSIZE, -1);
    FAILS(1, "unknown error", 99);
    EQUAL(history(list, &event, H_ENTER, "kept nowhere"), 1);
    GIVES(0, 0, "OK", H_GETSIZE);
    SUCCEEDS(H_CLEAR);
}

static void walking(void) {
    SUCCEEDS(H_SETSIZE, 3);
    GIVES(1, 1, "zero", H_ADD, "zero");
    GIVES(1, 2, "one", H_ENTER, "one");
    GIVES(1, 3, "two", H_ENTER, "two");
    GIVES(1, 4, "three", H_ENTER, "three");
    GIVES(0, 3, "OK", H_GETSIZE);
    FAILS(7, "no previous event", H_PREV);
    GIVES(0, 3, "two", H_NEXT);
    GIVES(0, 2, "one", H_LAST);
    FAILS(6, "no next event", H_NEXT);
    GIVES(0, 3, "two", H_PREV);
    GIVES(0, 4, "three", H_NEXT_STR, "th");
    GIVES(0, 2, "one", H_PREV_STR, "o");
    GIVES(0, 4, "three", H_PREV_EVENT, 4);
    GIVES(0, 3, "two", H_NEXT_EVENT, 3);
    FAILS(9, "event not found", H_SET, 1);
    FAILS(8, "current event is invalid", H_CURR);
    FAILS(6, "no next event", H_PREV);
    FAILS(5, "empty list", H_NEXT);
    SUCCEEDS(H_SET, 2);
    GIVES(0, 2, "one!", H_ADD, "!");
    GIVES(0, 4, "three?", H_APPEND, "?");
    SUCCEEDS(H_SETUNIQUE, 7);
    GIVES(0, 1, "OK", H_GETUNIQUE);
    SUCCEEDS(H_ENTER, "three?");
    GIVES(0, 3, "two", H_DEL, 3);
    free((void *)event.str);
    GIVES(0, 4, "three?", H_CURR);
}

static void entry_data(void) {
    void *data = NULL;
    GIVES(0, 2, "one!", H_LAST);
    SUCCEEDS(H_REPLACE, "uno", &event);
    GIVES(0, 2, "uno", H_NEXT_EVDATA, 2, &data);
    CHECK(data == &event);
    SUCCEEDS(H_DELDATA, 1, (void **)-1);
    GIVES(0, 4, "three?", H_DELDATA, 1, &data);
    free((void *)event.str);
    CHECK(data == NULL);
    FAILS(9, "event not found", H_DELDATA, 1, &data);
}

/* Each of these answers with its own name. */
#define MOVER(name) \
    static int name(void *data, HistEvent *result) { return (void)data, *result = (HistEvent){1, #name}, 0; }
MOVER(first)
MOVER(next)
MOVER(last)
MOVER(previous)
MOVER(current)
MOVER(clear)

static int take_number(void *data, HistEvent *result, int number) {
    (void)data;
    *result = (HistEvent){number, "number"};
    return 0;
}

static int take_text(void *data, HistEvent *result, const char *text) {
    (void)data;
    *result = (HistEvent){7, text};
    return 1;
}

static void own_functions(void) {
    FAILS(12, "required parameter(s) not supplied", H_FUNC, NULL,
          NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    SUCCEEDS(H_FUNC, &event, first, next, last, previous, current, take_number, clear,
             take_text, take_text, take_number);
    GIVES(0, 1, "first", H_FIRST);
    GIVES(0, 1, "next", H_NEXT);
    GIVES(0, 1, "last", H_LAST);
    GIVES(0, 1, "previous", H_PREV);
    GIVES(0, 1, "current", H_CURR);
    GIVES(0, 1, "next", H_PREV_STR, "ne");
    GIVES(0, 1, "clear", H_CLEAR);
    GIVES(0, 5, "number", H_SET, 5);
    GIVES(0, 6, "number", H_DEL, 6);
    GIVES(1, 7, "new", H_ENTER, "new");
    GIVES(1, 7, "more", H_APPEND, "more");
    FAILS(14, "function not allowed with other history-functions-set the default", H_SETSIZE, 5);
}

static void wide(void) {
    HistoryW *entries = history_winit();
    HistEventW found;
    EQUAL(history_w(entries, &found, H_FIRST), -1);
    CHECK(wcscmp(found.str, L"first event not found") == 0);
    history_w(entries, &found, H_SETSIZE, 9);
    EQUAL(history_w(entries, &found, H_ENTER, L"日本"), 1);
    EQUAL(history_w(entries, &found, H_APPEND, L" é"), 0);
    EQUAL(history_w(entries, &found, H_SAVE, "wide"), 1);
    SAME(file_text("wide"), "_HiStOrY_V2_\n日本\\040é\n");
    EQUAL(history_w(entries, &found, H_LOAD, "wide"), 1);
    EQUAL(history_w(entries, &found, H_PREV_STR, L"日"), 0);
    CHECK(found.num == 2 && wcscmp(found.str, L"日本 é") == 0);
    history_wend(entries);
}

void check_history(void) {
    list = history_init();
    empty_list();
    walking();
    entry_data();
    own_functions();
    history_end(list);
    EQUAL(history(history_init(), &event, H_END), 0);
    wide();
}
