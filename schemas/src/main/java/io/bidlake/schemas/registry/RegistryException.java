package io.bidlake.schemas.registry;

/** A registry call that failed. */
public final class RegistryException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** What the caller can do about it. */
    public enum Kind {
        /** No usable answer. It says nothing about the data, so try again. */
        UNAVAILABLE,
        /** No such id, subject or version. */
        NOT_FOUND,
        /** The schema breaks the subject's compatibility rule. */
        INCOMPATIBLE,
        /** The schema is not valid Avro. */
        INVALID,
        /** The schema is protobuf's. */
        PROTOBUF,
        /** The schema is a JSON Schema. */
        JSON_SCHEMA,
        /** The credentials, the call or the registry's certificate are refused. Someone must act; the data is not at fault. */
        REFUSED
    }

    private final Kind kind;

    RegistryException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }

    /** If so, a message that needed the call may well be good, and must not be set aside. */
    public boolean saysNothingOfTheData() {
        return kind == Kind.UNAVAILABLE || kind == Kind.REFUSED;
    }
}
