/* Times Hyperscan's search for a list of fixed strings, on one thread.
 *
 * `hyperscan LIST TEXT` prints one JSON object: the number of matches, overlapping ones
 * included, the time to build, and the best time to scan the text in memory. */

#include <hs/hs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A scan is repeated until it has had this many seconds, or this many runs. */
static const double SECONDS = 0.5;
static const int MAX_RUNS = 10;

static void fail(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(2);
}

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) fail("calloc", "out of memory");
    return memory;
}

static char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, 0, SEEK_END) != 0) fail(path, "cannot be opened");
    *length = (size_t)ftell(file);
    rewind(file);
    char *bytes = allocate(*length, 1);
    if (fread(bytes, 1, *length, file) != *length) fail(path, "cannot be read");
    fclose(file);
    return bytes;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int count_match(unsigned id, unsigned long long from, unsigned long long to,
                       unsigned flags, void *count) {
    (void)id, (void)from, (void)to, (void)flags;
    ++*(size_t *)count;
    return 0;
}

static hs_database_t *build(const char *list, size_t length) {
    const char **patterns = allocate(length, sizeof *patterns);
    size_t *lengths = allocate(length, sizeof *lengths);
    unsigned *ids = allocate(length, sizeof *ids);
    unsigned count = 0;
    for (const char *line = list, *end = list + length; line < end;) {
        const char *stop = memchr(line, '\n', (size_t)(end - line));
        if (!stop) stop = end;
        if (stop > line) {
            patterns[count] = line;
            lengths[count] = (size_t)(stop - line);
            ids[count] = count;
            count++;
        }
        line = stop + 1;
    }
    unsigned *flags = allocate(count, sizeof *flags);
    hs_database_t *database;
    hs_compile_error_t *error;
    if (hs_compile_lit_multi(patterns, flags, ids, lengths, count, HS_MODE_BLOCK, NULL, &database,
                             &error) != HS_SUCCESS)
        fail("hs_compile_lit_multi", error->message);
    free(patterns), free(lengths), free(ids), free(flags);
    return database;
}

int main(int argc, char **argv) {
    if (argc != 3) fail("usage", "hyperscan LIST TEXT");
    size_t list_length, text_length, matches = 0;
    char *list = read_file(argv[1], &list_length), *text = read_file(argv[2], &text_length);

    double started = now();
    hs_database_t *database = build(list, list_length);
    hs_scratch_t *scratch = NULL;
    if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) fail("hs_alloc_scratch", "failed");
    double build_seconds = now() - started, scan_seconds = 1e300;

    started = now();
    for (int run = 0; run < MAX_RUNS && now() - started < SECONDS; run++) {
        double before = now();
        matches = 0;
        if (hs_scan(database, text, (unsigned)text_length, 0, scratch, count_match, &matches) !=
            HS_SUCCESS)
            fail("hs_scan", "failed");
        double spent = now() - before;
        if (spent < scan_seconds) scan_seconds = spent;
    }
    printf("{\"matches\":%zu,\"build_seconds\":%f,\"scan_seconds\":%f,\"bytes\":%zu}\n", matches,
           build_seconds, scan_seconds, text_length);
    return 0;
}
