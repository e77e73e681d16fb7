package io.bidlake.connect;

import static java.util.Objects.requireNonNullElse;

/** The version that every class of this plugin reports to the worker. */
public final class PluginVersion {
    private PluginVersion() {}

    public static String get() {
        return requireNonNullElse(PluginVersion.class.getPackage().getImplementationVersion(), "0.0.0-unpackaged");
    }
}
