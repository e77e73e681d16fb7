package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;

/** The keys of signed URLs. The first signs, and all are accepted, so that a key can be replaced. */
public final class SigningKeys {
    private static final int SHORTEST_KEY = 32;

    private final List<LinkSigner> signers;

    SigningKeys(List<String> keys) {
        JsonFiles.check(
                !keys.isEmpty() && keys.stream().allMatch(key -> key.length() >= SHORTEST_KEY),
                "it must have a key of at least " + SHORTEST_KEY
                        + " characters on each line; make one with: openssl rand -hex 32");
        signers = keys.stream().map(LinkSigner::new).toList();
    }

    public static SigningKeys of(Profile profile) {
        String file = profile.get("collector.keys");
        List<String> keys = TextFiles.read(Path.of(file))
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .toList();
        return JsonFiles.at(file, () -> new SigningKeys(keys));
    }

    public LinkSigner signer() {
        return signers.get(0);
    }

    boolean haveSigned(String pathAndQuery, String signature) {
        byte[] given = signature.getBytes(UTF_8);
        for (LinkSigner signer : signers) {
            if (MessageDigest.isEqual(signer.signature(pathAndQuery).getBytes(UTF_8), given)) {
                return true;
            }
        }
        return false;
    }
}
