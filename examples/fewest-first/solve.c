/* Lists the aperiodic complements of a rhythm that hold 0, one on each line. Usage: solve N ONSET...
 *
 * It places one voice after another, always on the silent beat that the fewest voices can still reach. */
#include <stdio.h>
#include <stdlib.h>

static int n, size, *rhythm;
static int gap_count, *gaps; /* the distances at which two voices would collide, 0 among them */
static int *blocked;         /* for each entry, how many decisions rule it out */
static int *choices;         /* for each beat, how many open entries reach it */
static int *struck, *placed;

static int wrapped(int x) { return x >= n ? x - n : x; }

/* Rule an entry out once more (step 1), or once less (step -1). */
static void block(int entry, int step) {
    int was_open = !blocked[entry];
    blocked[entry] += step;
    if (was_open || !blocked[entry])
        for (int i = 0; i < size; i++) choices[wrapped(entry + rhythm[i])] -= step;
}

/* Let a voice enter (step 1), or take it away again (step -1). */
static void place(int entry, int step) {
    placed[entry] += step;
    for (int i = 0; i < size; i++) struck[wrapped(entry + rhythm[i])] += step;
    for (int i = 0; i < gap_count; i++) block(wrapped(entry + gaps[i]), step);
}

static int is_periodic(void) {
    for (int shift = 1; shift < n; shift++) {
        if (!placed[shift] || n % shift) continue;
        int x = 0;
        while (x < n && placed[x] == placed[wrapped(x + shift)]) x++;
        if (x == n) return 1;
    }
    return 0;
}

static void print_entries(void) {
    for (int x = 0; x < n; x++)
        if (placed[x]) printf(x ? " %d" : "%d", x);
    putchar('\n');
}

static void search(void) {
    int beat = -1;
    for (int x = 0; x < n; x++) {
        if (struck[x] || (beat >= 0 && choices[x] >= choices[beat])) continue;
        beat = x;
        if (choices[x] < 2) break;
    }
    if (beat < 0) {
        if (!is_periodic()) print_entries();
        return;
    }
    for (int i = 0; i < size; i++) {
        int entry = wrapped(beat + n - rhythm[i]);
        if (blocked[entry]) continue;
        place(entry, 1);
        search();
        place(entry, -1);
    }
}

static int *zeros(int count) {
    int *numbers = calloc(count, sizeof *numbers);
    if (!numbers) exit(1);
    return numbers;
}

int main(int argc, char **argv) {
    if (argc < 3) return fputs("usage: solve N ONSET...\n", stderr), 2;
    n = atoi(argv[1]), size = argc - 2;
    if (n % size) return 0;
    rhythm = zeros(size), gaps = zeros(n), blocked = zeros(n), choices = zeros(n), struck = zeros(n), placed = zeros(n);
    for (int i = 0; i < size; i++) rhythm[i] = atoi(argv[i + 2]);

    int *is_gap = zeros(n);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) is_gap[wrapped(rhythm[i] + n - rhythm[j])] = 1;
    for (int x = 0; x < n; x++) {
        if (is_gap[x]) gaps[gap_count++] = x;
        choices[x] = size;
    }
    place(0, 1);
    search();
    return 0;
}
