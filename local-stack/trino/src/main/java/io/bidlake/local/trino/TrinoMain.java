package io.bidlake.local.trino;

/** Starts Trino's server, which has no main method. By reflection, because its classes are for a newer Java than ours. */
public final class TrinoMain {
    private TrinoMain() {}

    public static void main(String[] args) throws ReflectiveOperationException {
        Class<?> server = Class.forName("io.trino.server.Server");
        server.getMethod("start", String.class)
                .invoke(
                        server.getConstructor().newInstance(),
                        server.getPackage().getImplementationVersion());
    }
}
