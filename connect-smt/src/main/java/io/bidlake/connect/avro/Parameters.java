package io.bidlake.connect.avro;

/** The names under which a Connect schema keeps what only Avro can say. */
public final class Parameters {
    /** The Avro type, as JSON, where Connect's own type does not imply it. */
    public static final String AVRO_TYPE = "avro.type";

    /** As in Confluent's converter: a union of several types is a struct with one optional field for each. */
    public static final String UNION = "io.confluent.connect.avro.Union";

    /** On text that holds a record inside itself: that record's name. */
    public static final String RECURSION = "avro.recursion";

    static final String PRECISION = "connect.decimal.precision";

    private Parameters() {}
}
