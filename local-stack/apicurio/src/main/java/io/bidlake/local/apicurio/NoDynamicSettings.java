package io.bidlake.local.apicurio;

import io.apicurio.common.apps.config.DynamicConfigPropertyList;
import io.quarkus.arc.Unremovable;
import java.util.ArrayList;
import javax.enterprise.inject.Produces;
import javax.inject.Singleton;

/** Stands for the index of settings that can change at run time, whose Quarkus extension is not on Maven Central. */
public class NoDynamicSettings {
    @Produces
    @Singleton
    @Unremovable
    public DynamicConfigPropertyList none() {
        return new DynamicConfigPropertyList(new ArrayList<>());
    }
}
