package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.settings.TextFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.utils.SecurityUtils;

/** The manual's table of permissions, so that what a test grants is exactly what a reader would. */
record Permissions(List<Grant> grants) {
    static final List<String> USERS = List.of("job", "workers", "commands");
    private static final String SUBJECT = "Subject";
    private static final Pattern NAME = Pattern.compile("`([^`]+)`");

    record Grant(String user, String resource, String name, String operation) {
        boolean isPrefix() {
            return name.endsWith("*");
        }

        String stem() {
            return name.replace("*", "");
        }
    }

    static Permissions documented() {
        List<Grant> grants = new ArrayList<>();
        TextFiles.read(Shell.ROOT.resolve("docs/deployment.md"))
                .lines()
                .dropWhile(line -> !line.startsWith("| Who | On | Named | May |"))
                .skip(2)
                .takeWhile(line -> line.startsWith("|"))
                .map(line -> line.split(" *\\| *"))
                .forEach(cells -> NAME.matcher(cells[3]).results().forEach(name -> {
                    for (String operation : cells[4].split(", ")) {
                        grants.add(new Grant(cells[1].toLowerCase(Locale.ROOT), cells[2], name.group(1), operation));
                    }
                }));
        assertThat(grants).extracting(Grant::user).hasSameElementsAs(USERS);
        return new Permissions(grants);
    }

    List<AclBinding> acls() {
        return grants.stream()
                .filter(grant -> !grant.resource().equals(SUBJECT))
                .map(Permissions::acl)
                .toList();
    }

    private static AclBinding acl(Grant grant) {
        ResourceType type = SecurityUtils.resourceType(grant.resource());
        AclOperation operation = SecurityUtils.operation(grant.operation());
        return new AclBinding(
                grant.isPrefix() && !grant.stem().isEmpty()
                        ? new ResourcePattern(type, grant.stem(), PatternType.PREFIXED)
                        : new ResourcePattern(type, grant.name(), PatternType.LITERAL),
                new AccessControlEntry("User:" + grant.user(), "*", operation, AclPermissionType.ALLOW));
    }

    boolean allow(String user, String operation, String subject) {
        return grants.stream()
                .filter(grant -> grant.equals(new Grant(user, SUBJECT, grant.name(), operation)))
                .anyMatch(grant -> grant.isPrefix() ? subject.startsWith(grant.stem()) : subject.equals(grant.name()));
    }
}
