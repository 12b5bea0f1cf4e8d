/* queens N NODES CACHE: the formula of src/bin/queens.rs on BuDDy. */
#include <bdd.h>
#include <stdio.h>
#include <stdlib.h>

/* Combines two referenced diagrams into one, and gives up both references. */
static BDD merge(BDD a, BDD b, int op) {
    BDD result = bdd_addref(bdd_apply(a, b, op));
    bdd_delref(a);
    bdd_delref(b);
    return result;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: queens N NODES CACHE\n", stderr);
        return 2;
    }
    int n = atoi(argv[1]);
    bdd_init(atoi(argv[2]), atoi(argv[3]));
    bdd_setmaxincrease(1 << 26);
    bdd_gbc_hook(NULL);
    bdd_setvarnum(n * n);
    BDD board = bddtrue;
    for (int row = 0; row < n; row++) {
        BDD some = bddfalse;
        for (int column = 0; column < n; column++) {
            BDD safe = bddtrue;
            for (int square = n * n - 1; square >= 0; square--) {
                int down = abs(row - square / n), across = abs(column - square % n);
                if (down == 0 || across == 0 || down == across) {
                    BDD literal = down + across == 0 ? bdd_ithvar(square) : bdd_nithvar(square);
                    safe = merge(safe, bdd_addref(literal), bddop_and);
                }
            }
            some = merge(some, safe, bddop_or);
        }
        board = merge(board, some, bddop_and);
    }
    printf("%.0f\n", bdd_satcount(board));
    return 0;
}
