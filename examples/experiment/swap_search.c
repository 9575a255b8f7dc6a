/* An algorithm in C: decode an order of the nodes greedily, and keep each swap that helps.
 *
 * Usage: swap_search POINTS K SEED SECONDS TREE
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MOST_NODES 10000

static int n, k, order[MOST_NODES], parent[MOST_NODES], depth[MOST_NODES];
static double x[MOST_NODES], y[MOST_NODES];

static double seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

static int read_points(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file || fscanf(file, "%d", &n) != 1 || n > MOST_NODES) return 0;
    for (int node = 0; node < n; node++)
        if (fscanf(file, "%lf %lf", &x[node], &y[node]) != 2) return 0;
    return fclose(file) == 0;
}

/* Attach each node to the nearest earlier one that may take a child, and return the weight. */
static double decode(void) {
    double weight = 0;
    for (int i = 1; i < n; i++) {
        int node = order[i];
        double least = INFINITY;
        for (int j = 0; j < i; j++) {
            double dx = x[node] - x[order[j]], dy = y[node] - y[order[j]];
            if (depth[j] < k / 2 && dx * dx + dy * dy < least) {
                least = dx * dx + dy * dy;
                parent[i] = j;
            }
        }
        /* If k is odd, the second node is a centre too. */
        depth[i] = i == 1 && k % 2 ? 0 : depth[parent[i]] + 1;
        weight += sqrt(least);
    }
    return weight;
}

static void write_tree(const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) exit(1);
    for (int i = 1; i < n; i++) fprintf(file, "%d %d\n", order[parent[i]], order[i]);
    fclose(file);
}

static void swap(int i, int j) {
    int node = order[i];
    order[i] = order[j];
    order[j] = node;
}

int main(int argc, char **argv) {
    if (argc != 6 || !read_points(argv[1])) {
        fprintf(stderr, "usage: swap_search POINTS K SEED SECONDS TREE\n");
        return 2;
    }
    k = atoi(argv[2]);
    srand(atoi(argv[3]));
    double deadline = seconds() + atof(argv[4]), best = INFINITY;
    for (int node = 0; node < n; node++) order[node] = node;
    do {
        int i = rand() % n, j = rand() % n;
        swap(i, j);
        double weight = decode();
        if (weight < best) write_tree(argv[5]);
        if (weight <= best) best = weight;
        else swap(i, j);
    } while (seconds() < deadline);
    return 0;
}
