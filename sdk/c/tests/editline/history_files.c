#include "check.h"

#include <sys/stat.h>

void check_history_files(void) {
    History *list = history_init();
    HistEvent event;
    struct stat status;
    history(list, &event, H_SETSIZE, 9);
    history(list, &event, H_ENTER, "ls -l\n");
    history(list, &event, H_ENTER, "a\\b\tc\033");
    history(list, &event, H_ENTER, "café");
    const char *all = "_HiStOrY_V2_\nls\\040-l\\012\na\\134b\\011c\\^[\ncafé\n";
    EQUAL(history(list, &event, H_SAVE, "saved"), 3);
    SAME(file_text("saved"), all);
    CHECK(stat("saved", &status) == 0 && (status.st_mode & 0777) == 0600);

    FILE *stream = fopen("stream", "w");
    EQUAL(history(list, &event, H_SAVE_FP, stream), 3);
    fflush(stream);
    SAME(file_text("stream"), all);
    /* One more entry than is asked for, and no second header. */
    EQUAL(history(list, &event, H_NSAVE_FP, (size_t)1, stream), 2);
    fflush(stream);
    SAME(file_text("stream") + strlen(all), "a\\134b\\011c\\^[\ncafé\n");
    EQUAL(history(list, &event, H_NSAVE_FP, (size_t)50, stream), 3);
    fclose(stream);

    history(list, &event, H_CLEAR);
    EQUAL(history(list, &event, H_LOAD, "saved"), 3);
    history(list, &event, H_LAST);
    SAME(event.str, "ls -l\n");
    history(list, &event, H_PREV);
    SAME(event.str, "a\\b\tc\033");

    write_file("other", "no header\n");
    EQUAL(history(list, &event, H_LOAD, "other"), -1);
    EQUAL(history(list, &event, H_LOAD, "missing"), -1);
    SAME(event.str, "can't read history from file");
    EQUAL(history(list, &event, H_SAVE, "missing/file"), -1);
    SAME(event.str, "can't write history");
    write_file("other", "_HiStOrY_V2_\n");
    EQUAL(history(list, &event, H_LOAD, "other"), 0);
    history_end(list);
}
