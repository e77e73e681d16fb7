package io.bidlake.schemas;

import java.util.List;
import java.util.Locale;

/** AdCOM's device types, in the order of their numbers from 1. Tables hold the names. */
public enum DeviceType {
    MOBILE("MOBILE_TABLET"),
    DESKTOP("PC PERSONAL_COMPUTER"),
    CONNECTED_TV("CTV"),
    PHONE("HIGHEND_PHONE SMARTPHONE"),
    TABLET(""),
    CONNECTED_DEVICE(""),
    SET_TOP_BOX("STB"),
    OUT_OF_HOME("OOH DOOH OOH_DEVICE");

    private static final List<DeviceType> ALL = List.of(values());

    private final String otherNames;

    DeviceType(String otherNames) {
        this.otherNames = otherNames;
    }

    /** Its name, and those that specifications and protobuf's JSON give it. */
    public List<String> spellings() {
        return List.of((name() + " " + otherNames).split(" "));
    }

    /** What the tables hold for a number or a name. One that is not known stays, in capitals. */
    public static String nameOf(String sent) {
        String text = sent.strip().toUpperCase(Locale.ROOT).replace(' ', '_').replace('-', '_');
        return text.matches("\\d{1,9}")
                ? nameOf(Integer.parseInt(text))
                : ALL.stream()
                        .filter(type -> type.spellings().contains(text.replace('/', '_')))
                        .map(Enum::name)
                        .findFirst()
                        .orElse(text);
    }

    /** The type's name, or the number as text if it is none of these. */
    public static String nameOf(int number) {
        return number >= 1 && number <= ALL.size() ? ALL.get(number - 1).name() : Integer.toString(number);
    }

    public int number() {
        return ALL.indexOf(this) + 1;
    }
}
