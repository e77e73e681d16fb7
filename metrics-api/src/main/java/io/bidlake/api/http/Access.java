package io.bidlake.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.api.Refusal;
import io.bidlake.api.http.OpenApi.Audience;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.TextFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Who may ask what. Without tokens anyone may, so then only this machine can reach the service. */
public final class Access {
    public static final Access OPEN = new Access(Map.of());

    private static final Pattern LINE = Pattern.compile("([\\w.~+/=-]{24,512})(?:[\\s\\h]+(\\S.*))?");
    /** A # starts a comment, and after a party so does a word such as #old. In its place, such a word could be a party's id. */
    private static final Pattern COMMENT =
            Pattern.compile("^(\\S++(?=[\\s\\h]+#(?:[\\s\\h]|$))|\\S++[\\s\\h]++\\S.*?)[\\s\\h]+#.*");

    private static final Pattern PUBLISHER = Pattern.compile("(?i)^publisher[\\s\\h]+");
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+)");
    private static final Pattern LOOPBACK_NAME = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

    // By hash, so that the time of a look-up says nothing about a token.
    private final Map<String, Optional<Party>> parties;
    private final boolean hasParties;

    private Access(Map<String, Optional<Party>> parties) {
        this.parties = parties;
        this.hasParties = parties.values().stream().anyMatch(Optional::isPresent);
    }

    /** Throws {@link IllegalArgumentException} with the line at fault, but never with its text. */
    public static Access read(Path file) {
        Map<String, Optional<Party>> parties = new HashMap<>();
        List<String> lines = TextFiles.read(file).lines().map(String::strip).toList();
        for (int index = 0; index < lines.size(); index++) {
            if (lines.get(index).isEmpty() || lines.get(index).startsWith("#")) {
                continue;
            }
            Matcher publisher = PUBLISHER.matcher(lines.get(index));
            PartyType type = publisher.lookingAt() ? PartyType.PUBLISHER : PartyType.ADVERTISER;
            Matcher line =
                    LINE.matcher(COMMENT.matcher(publisher.replaceFirst("")).replaceFirst("$1"));
            if (!line.matches() || (type == PartyType.PUBLISHER && line.group(2) == null)) {
                throw new IllegalArgumentException(
                        file + " line " + (index + 1)
                                + " must be a token of 24 to 512 letters, digits or . _ ~ + / = -, and may go on with a space and an advertiser's id. A publisher's line is: publisher TOKEN ID");
            }
            if (parties.put(
                            hash(line.group(1)),
                            Optional.ofNullable(line.group(2)).map(id -> new Party(type, id)))
                    != null) {
                throw new IllegalArgumentException(file + " line " + (index + 1) + " repeats an earlier token.");
            }
        }
        if (parties.isEmpty()) {
            throw new IllegalArgumentException(file + " has no token; make one with: openssl rand -hex 24");
        }
        return new Access(parties);
    }

    public boolean hasParties() {
        return hasParties;
    }

    public void checkMayListenOn(String host) throws IOException {
        if (parties.isEmpty() && !InetAddress.getByName(host).isLoopbackAddress()) {
            throw new IllegalArgumentException(
                    "Listening on " + host + " would show every campaign to anyone who can reach it; give --tokens.");
        }
    }

    /** Without tokens, a page of another site could use the browser of whoever runs the service. */
    public void checkOrigin(@Nullable String host, @Nullable String origin) {
        if (parties.isEmpty()
                && ((host != null && !LOOPBACK_NAME.matcher(host).matches())
                        || (origin != null && !origin.equals("http://" + host)))) {
            throw new Refusal(
                    403, "Without --tokens the service answers only its own pages, at localhost or 127.0.0.1");
        }
    }

    /** The party to whom the caller is limited, if any. Throws if the operation is not for the caller. */
    public Optional<Party> partyOf(@Nullable String authorization, Audience audience) {
        if (parties.isEmpty() || audience == Audience.ANYONE) {
            return Optional.empty();
        }
        Matcher bearer = BEARER.matcher(requireNonNullElse(authorization, ""));
        String hash = bearer.matches() ? hash(bearer.group(1)) : "";
        if (!parties.containsKey(hash)) {
            throw new Refusal(401, "This needs a valid bearer token");
        }
        Optional<Party> party = parties.get(hash);
        if (party.isPresent() && !audience.admits(party.get().type())) {
            throw new Refusal(
                    403,
                    (party.get().type() == PartyType.ADVERTISER ? "An advertiser" : "A publisher")
                            + "'s token cannot use this route");
        }
        return party;
    }

    private static String hash(String token) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }
}
