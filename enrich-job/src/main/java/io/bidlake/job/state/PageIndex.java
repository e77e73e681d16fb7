package io.bidlake.job.state;

/**
 * Which of a slot's pages may hold a key, by the key's hash. It can name a page too many, but never leaves one out.
 * Pages count from 1.
 */
final class PageIndex {
    /** At the emptiest, which is just after it has grown. */
    static final int BYTES_PER_KEY = 15;

    static final int NO_PAGE = 0;

    // Open addressing. A cell has the hash in its upper half and the page in its lower, so only an empty one is 0.
    private long[] cells = new long[8];
    private int size;

    int size() {
        return size;
    }

    void add(int hash, int page) {
        if (++size * 5L > cells.length * 4L) {
            long[] old = cells;
            cells = new long[old.length * 3 / 2];
            for (long cell : old) {
                if (cell != 0) {
                    insert(cell);
                }
            }
        }
        insert((long) hash << Integer.SIZE | page);
    }

    /** The last page before that one with a key of this hash. */
    int lastBefore(int page, int hash) {
        int last = NO_PAGE;
        for (int place = home(hash); cells[place] != 0; place = after(place)) {
            int candidate = (int) cells[place];
            if ((int) (cells[place] >>> Integer.SIZE) == hash && candidate < page) {
                last = Math.max(last, candidate);
            }
        }
        return last;
    }

    private void insert(long cell) {
        int place = home((int) (cell >>> Integer.SIZE));
        while (cells[place] != 0) {
            place = after(place);
        }
        cells[place] = cell;
    }

    private int home(int hash) {
        return (int) ((Integer.toUnsignedLong(hash) * cells.length) >>> Integer.SIZE);
    }

    private int after(int place) {
        return place + 1 == cells.length ? 0 : place + 1;
    }
}
