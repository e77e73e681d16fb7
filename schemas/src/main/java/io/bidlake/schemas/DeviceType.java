package io.bidlake.schemas;

import java.util.List;

/** AdCOM's device types, in the order of their numbers from 1. Tables hold the names. */
public enum DeviceType {
    MOBILE,
    DESKTOP,
    CONNECTED_TV,
    PHONE,
    TABLET,
    CONNECTED_DEVICE,
    SET_TOP_BOX,
    OUT_OF_HOME;

    private static final List<DeviceType> ALL = List.of(values());

    /** The type's name, or the number as text if it is none of these. */
    public static String nameOf(int number) {
        return number >= 1 && number <= ALL.size() ? ALL.get(number - 1).name() : Integer.toString(number);
    }

    public int number() {
        return ALL.indexOf(this) + 1;
    }
}
