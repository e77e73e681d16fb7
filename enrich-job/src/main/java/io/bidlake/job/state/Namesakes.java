package io.bidlake.job.state;

import io.bidlake.openrtb.Identity;
import io.bidlake.rules.Binary;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Timed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The messages under one id. Past a size, further ones only narrow a summary of their period. That can change only once
 * or twice per column, so neither the work for a message nor the number of writes grows with how often an id is used.
 */
public record Namesakes(List<Member> members) {
    public static final int MAX_LISTED_BYTES = 16_000;
    public static final Namesakes NONE = new Namesakes(List.of());

    /** Starts each member. The first release stored bare facts under an id, and none of their tags is negative. */
    private static final int MEMBER_MARK = -1;

    private static final byte ENCODED_MARK = Binary.write(out -> out.writeInt(MEMBER_MARK))[0];

    private static final int MEMBER_BYTES = 16;

    /**
     * A message, or the summary of those from one time until a later one.
     *
     * @param parts what all its rows pass on and then, if there are several, what else each one does
     */
    public record Member(long from, long until, long fingerprint, List<Facts> parts) {
        public Member(long time, long fingerprint, List<Facts> parts) {
            this(time, time, fingerprint, parts);
        }

        public boolean isSummary() {
            return from < until;
        }

        public List<Facts> rows() {
            return parts.size() == 1
                    ? parts
                    : parts.stream().skip(1).map(parts.get(0)::plus).toList();
        }
    }

    public static final Codec<Namesakes> CODEC = new Codec<>() {
        @Override
        public byte[] encode(long time, Namesakes namesakes) {
            return Binary.write(out -> {
                for (Member member : namesakes.members) {
                    out.writeInt(MEMBER_MARK);
                    out.writeLong(time - member.from());
                    out.writeLong(time - member.until());
                    out.writeLong(member.fingerprint());
                    out.writeInt(member.parts().size());
                    for (Facts part : member.parts()) {
                        out.writeBytes(part.bytes());
                    }
                }
            });
        }

        @Override
        public Namesakes decode(long time, byte[] bytes) {
            if (bytes[0] != ENCODED_MARK) {
                return new Namesakes(List.of(new Member(time, Identity.ID_ONLY, List.of(new Facts(bytes)))));
            }
            List<Member> members = new ArrayList<>();
            Binary.readAll(bytes, in -> {
                in.readInt();
                long from = time - in.readLong();
                long until = time - in.readLong();
                long fingerprint = in.readLong();
                List<Facts> parts = new ArrayList<>();
                for (int count = in.readInt(); count > 0; count--) {
                    parts.add(new Facts(in.readByteArray(), from < until));
                }
                members.add(new Member(from, until, fingerprint, parts));
            });
            return new Namesakes(members);
        }
    };

    public Namesakes since(long time) {
        return members.isEmpty()
                ? this
                : new Namesakes(members.stream()
                        .filter(member -> member.until() >= time)
                        .toList());
    }

    public boolean isFull() {
        int bytes = 0;
        for (Member member : members) {
            bytes += MEMBER_BYTES;
            for (Facts part : member.parts()) {
                bytes += part.bytes().length;
            }
        }
        return bytes >= MAX_LISTED_BYTES;
    }

    /** What to store with the message among them; null if a summary says all that it would. */
    public @Nullable Timed<Namesakes> with(Member message, long period) {
        List<Member> more = new ArrayList<>(members);
        if (isFull()) {
            long from = message.from() - Math.floorMod(message.from(), period);
            Member before = members.stream()
                    .filter(member -> member.isSummary() && member.from() == from && member.until() == from + period)
                    .findFirst()
                    .orElse(null);
            List<Facts> known = before == null ? List.of() : before.parts();
            Facts summary = Facts.summaryOf(
                    Stream.concat(known.stream(), message.rows().stream()).toList());
            if (!known.isEmpty() && Arrays.equals(known.get(0).bytes(), summary.bytes())) {
                return null;
            }
            more.remove(before);
            more.add(new Member(from, from + period, Identity.ID_ONLY, List.of(summary)));
        } else {
            more.add(message);
        }
        long latest = Long.MIN_VALUE;
        for (Member member : more) {
            latest = Math.max(latest, member.until());
        }
        return new Timed<>(latest, new Namesakes(more));
    }
}
