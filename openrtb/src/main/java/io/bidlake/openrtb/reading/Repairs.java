package io.bidlake.openrtb.reading;

import io.bidlake.schemas.rows.Repair;

/** Where the repairs to one field are noted. */
record Repairs(Node row, String path) {
    void note(Repair repair) {
        row.warn(repair, path);
    }

    void noteIf(boolean repaired, Repair repair) {
        if (repaired) {
            note(repair);
        }
    }
}
