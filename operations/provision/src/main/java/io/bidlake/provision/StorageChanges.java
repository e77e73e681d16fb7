package io.bidlake.provision;

import io.bidlake.services.PolarisApi;
import io.bidlake.settings.Profile;
import java.util.ArrayList;
import java.util.List;
import org.apache.iceberg.aws.AwsClientFactories;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.NoSuchBucketException;

/** The bucket and the Polaris catalog, where a profile asks for them. No table can be looked at until they exist. */
final class StorageChanges {
    private StorageChanges() {}

    static List<Change> of(Profile profile) {
        List<Change> changes = new ArrayList<>();
        profile.find("create.bucket")
                .filter(bucket -> !exists(profile, bucket))
                .ifPresent(bucket -> changes.add(new Change("create bucket " + bucket, () -> create(profile, bucket))));
        profile.find("create.polaris.location").ifPresent(location -> {
            PolarisApi polaris = new PolarisApi(profile);
            String catalog = profile.get("catalog.warehouse");
            boolean exists = polaris.hasCatalog(catalog);
            if (!exists) {
                changes.add(new Change(
                        "create Polaris catalog " + catalog + " at " + location,
                        () -> polaris.createCatalog(catalog, location)));
            }
            if (!exists || !polaris.adminManagesContent(catalog)) {
                changes.add(new Change(
                        "let the administrator of Polaris catalog " + catalog + " manage its tables",
                        () -> polaris.letAdminManageContent(catalog)));
            }
        });
        return changes;
    }

    private static boolean exists(Profile profile, String bucket) {
        try (S3Client s3 = s3(profile)) {
            s3.headBucket(request -> request.bucket(bucket));
            return true;
        } catch (NoSuchBucketException e) {
            return false;
        }
    }

    private static void create(Profile profile, String bucket) {
        try (S3Client s3 = s3(profile)) {
            s3.createBucket(request -> request.bucket(bucket));
        }
    }

    private static S3Client s3(Profile profile) {
        return AwsClientFactories.from(profile.section("catalog.")).s3();
    }
}
