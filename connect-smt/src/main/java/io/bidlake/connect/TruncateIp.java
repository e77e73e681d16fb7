package io.bidlake.connect;

import io.bidlake.connect.fields.Mask;
import io.bidlake.connect.fields.Selection;
import io.bidlake.schemas.IpAddresses;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.jspecify.annotations.Nullable;

/** Keeps the network part of IP addresses. What is not an address becomes null, since it could be anything. */
public abstract class TruncateIp<R extends ConnectRecord<R>> extends SidedTransform<R> {
    private static final String IPV4_PREFIX = "ipv4.prefix";
    private static final String IPV6_PREFIX = "ipv6.prefix";

    TruncateIp(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return Selection.options()
                .define(
                        IPV4_PREFIX,
                        Type.INT,
                        24,
                        ConfigDef.Range.between(0, 32),
                        Importance.MEDIUM,
                        "Bits to keep of an IPv4 address, also of one mapped into IPv6.")
                .define(
                        IPV6_PREFIX,
                        Type.INT,
                        48,
                        ConfigDef.Range.between(0, 128),
                        Importance.MEDIUM,
                        "Bits to keep of an IPv6 address.");
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        return masking(options, new Prefix(options.getInt(IPV4_PREFIX), options.getInt(IPV6_PREFIX)));
    }

    private record Prefix(int ipv4Bits, int ipv6Bits) implements Mask {
        @Override
        public @Nullable Object apply(Object value) {
            byte[] address = value instanceof String text ? IpAddresses.parse(text) : null;
            if (address == null) {
                return null;
            }
            int bits = address.length == 4 ? ipv4Bits : ipv6Bits;
            for (int index = 0; index < address.length; index++) {
                int kept = Math.max(0, Math.min(Byte.SIZE, bits - index * Byte.SIZE));
                address[index] = (byte) (address[index] & (0xff00 >> kept));
            }
            return IpAddresses.format(address);
        }

        @Override
        public boolean givesText() {
            return true;
        }
    }

    /** Truncates addresses in the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends TruncateIp<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Truncates addresses in the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends TruncateIp<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
