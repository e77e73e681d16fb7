package io.bidlake.openrtb.reading;

import static io.bidlake.openrtb.reading.Node.UNREADABLE;

import io.bidlake.schemas.Countries;
import io.bidlake.schemas.DeviceType;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.TrackingType;
import io.bidlake.schemas.rows.Repair;
import io.bidlake.settings.CurrencyCodes;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * How a sent scalar becomes the value of a field. The field's Avro type chooses the reading, unless its {@code read}
 * property names one. A sent scalar is a String, Boolean, Long, BigDecimal or Double, whatever the message's format.
 */
public enum Reading {
    TEXT,
    LOWER_CASE,
    /** Text, unless it is a placeholder. */
    ID,
    /** An event's own id, or one within an auction. Those are counted, and so may be 0. */
    LOCAL_ID,
    INTEGER,
    LONG,
    DECIMAL,
    NUMBER,
    /** 0 or 1. */
    FLAG,
    /** A privacy flag: what cannot be read as 0 restricts. */
    RESTRICTION,
    /** What cannot be read as 0 is a test. */
    TEST_FLAG,
    CONSENT,
    /** Money, or a multiplier of it. */
    AMOUNT,
    /** An amount that may be negative. */
    SIGNED_AMOUNT,
    /** An amount that arrives through a macro, which may not have been filled. */
    CLEARING_PRICE,
    TIME,
    COUNTRY,
    CURRENCY,
    HOST,
    DEVICE_TYPE,
    TRACKING_TYPE,
    KEYWORDS,
    /** Text, or an object that is taken as its text. */
    MARKUP,
    /** A field that a writer added, whose column has its type. */
    AS_SENT,
    /** A field that a writer added, which may have several types. */
    AS_TEXT,
    /** A field that only a {@link LoosePath} knows, which reads it later. */
    LOOSE,
    /** An object: no scalar fits. */
    OBJECT;

    /** Stands for the clearing price of an ad that was shown only to be checked. */
    public static final Object AUDIT = new Object();

    public static final int DECIMAL_DIGITS = 38;
    public static final int DECIMAL_SCALE = 12;

    private static final int AMOUNT_SCALE = 6;
    private static final int AMOUNT_WHOLE_DIGITS = 12;
    private static final Pattern CONSENT_STRING =
            Pattern.compile("(?i)(?!(?:null|undefined|none|true|false)$)[\\w.=+/~-]{2,}");

    static Reading of(Schema.Field field, Schema item) {
        String named = field.getProp("read");
        if (named != null) {
            return valueOf(named.toUpperCase(Locale.ROOT).replace('-', '_'));
        }
        return switch (item.getType()) {
            case STRING -> TEXT;
            case INT -> INTEGER;
            case DOUBLE -> NUMBER;
            case LONG -> TIME;
            case RECORD -> OBJECT;
            default -> throw new IllegalArgumentException("No reading for " + field);
        };
    }

    /** The value, null if it counts as absent, or {@link Node#UNREADABLE}. */
    @Nullable
    Object read(Object sent, Repairs repairs) {
        if (this != AS_SENT && sent instanceof String text && text.isBlank()) {
            return blank(repairs);
        }
        if (sent instanceof String text && Numbers.isRoundedBySheet(text) && needsEveryDigit(repairs.path())) {
            throw new Rejection(
                    RejectReason.INVALID_VALUE,
                    repairs.path() + " is " + text
                            + ": a spreadsheet has dropped its last digits; format the column as text");
        }
        return switch (this) {
            case TEXT, KEYWORDS, MARKUP -> text(sent, repairs);
            case LOWER_CASE -> text(sent, repairs) instanceof String text ? text.toLowerCase(Locale.ROOT) : UNREADABLE;
            case ID, LOCAL_ID -> id(sent, repairs);
            case INTEGER -> integer(sent, repairs);
            case LONG -> whole(sent);
            case DECIMAL -> decimal(sent);
            case NUMBER -> number(sent, repairs);
            case FLAG, RESTRICTION, TEST_FLAG -> flag(sent, repairs);
            case CONSENT ->
                sent instanceof String text && CONSENT_STRING.matcher(text).matches() ? text : UNREADABLE;
            case AMOUNT, SIGNED_AMOUNT -> amount(sent, repairs);
            case CLEARING_PRICE -> clearingPrice(sent, repairs);
            case TIME -> Times.epochMillis(sent, repairs);
            case COUNTRY -> sent instanceof String text ? country(text, repairs) : UNREADABLE;
            case CURRENCY -> text(sent, repairs) instanceof String text ? Currencies.code(text, repairs) : UNREADABLE;
            case HOST -> sent instanceof String text ? Hosts.of(text, repairs) : UNREADABLE;
            case DEVICE_TYPE -> deviceType(sent, repairs);
            case TRACKING_TYPE ->
                TrackingType.named(sent.toString())
                        .orElseThrow(() -> new Rejection(
                                RejectReason.INVALID_VALUE,
                                repairs.path() + " must be one of " + List.of(TrackingType.values())))
                        .name();
            case AS_SENT, LOOSE -> sent;
            case AS_TEXT ->
                sent instanceof byte[] bytes
                        ? Base64.getEncoder().encodeToString(bytes)
                        : sent instanceof BigDecimal decimal ? decimal.toPlainString() : sent.toString();
            case OBJECT -> UNREADABLE;
        };
    }

    /** An invalid value is unreadable, and its fault is handed over. */
    @Nullable
    Object readOrGiveUp(Object sent, Repairs repairs, Consumer<Rejection> faults) {
        try {
            return read(sent, repairs);
        } catch (Rejection e) {
            if (e.reason() != RejectReason.INVALID_VALUE) {
                throw e;
            }
            faults.accept(e);
            return UNREADABLE;
        }
    }

    /** What an unreadable value becomes, where leaving it out would be taken for permission, a real ad or US dollars. */
    Object whenUnreadable() {
        return switch (this) {
            case RESTRICTION, TEST_FLAG -> 1;
            case CURRENCY -> CurrencyCodes.NONE;
            default -> UNREADABLE;
        };
    }

    /** A request is not lost for the sake of an id inside it. */
    private boolean needsEveryDigit(String path) {
        return switch (this) {
            case AMOUNT, SIGNED_AMOUNT, CLEARING_PRICE, TIME -> true;
            case ID, LOCAL_ID -> path.indexOf('.') < 0;
            default -> path.equals("id");
        };
    }

    private @Nullable Object blank(Repairs repairs) {
        if (this == CLEARING_PRICE) {
            repairs.note(Repair.NO_PRICE);
        } else if (this == CURRENCY) {
            repairs.note(Repair.DEFAULTED);
        }
        return this == RESTRICTION || this == OBJECT ? UNREADABLE : null;
    }

    private static Object text(Object sent, Repairs repairs) {
        if (sent instanceof String) {
            return sent;
        }
        BigDecimal number = sent instanceof Number ? Numbers.decimal(sent) : null;
        if (number == null && !(sent instanceof Boolean)) {
            return UNREADABLE;
        }
        repairs.note(Repair.COERCED);
        return number == null ? sent.toString() : number.stripTrailingZeros().toPlainString();
    }

    private @Nullable Object id(Object sent, Repairs repairs) {
        Object id = text(sent, repairs);
        if (id instanceof String text && NotGiven.isNoId(text, this == LOCAL_ID)) {
            repairs.note(Repair.PLACEHOLDER);
            return null;
        }
        return id;
    }

    private static Object whole(Object sent) {
        BigDecimal number = Numbers.decimal(sent);
        return number == null
                        || number.stripTrailingZeros().scale() > 0
                        || number.toBigInteger().bitLength() >= Long.SIZE
                ? UNREADABLE
                : number.longValue();
    }

    private static Object decimal(Object sent) {
        BigDecimal number = Numbers.decimal(sent);
        BigDecimal fitted = number == null ? null : number.setScale(DECIMAL_SCALE, RoundingMode.HALF_EVEN);
        return fitted == null || fitted.precision() > DECIMAL_DIGITS ? UNREADABLE : fitted;
    }

    private static Object integer(Object sent, Repairs repairs) {
        if (sent instanceof Long whole) {
            return whole == whole.intValue() ? (Object) whole.intValue() : UNREADABLE;
        }
        BigDecimal number = Numbers.decimal(sent);
        Integer named = number == null && sent instanceof String name ? EnumNames.number(repairs.path(), name) : null;
        if (named != null) {
            repairs.note(Repair.NORMALIZED);
            return named;
        }
        if (number == null || number.toBigInteger().bitLength() >= Integer.SIZE) {
            return UNREADABLE;
        }
        repairs.note(number.stripTrailingZeros().scale() > 0 ? Repair.TRUNCATED : Repair.COERCED);
        return number.intValue();
    }

    private static Object number(Object sent, Repairs repairs) {
        if (sent instanceof Double number && Double.isFinite(number)) {
            return number + 0.0; // Without a negative zero, which JSON's decimals do not have.
        }
        BigDecimal number = Numbers.decimal(sent);
        if (number == null) {
            return UNREADABLE;
        }
        repairs.noteIf(sent instanceof String, Repair.COERCED);
        return number.doubleValue();
    }

    private static Object flag(Object sent, Repairs repairs) {
        if (sent instanceof Long number && (number == 0 || number == 1)) {
            return number.intValue();
        }
        BigDecimal number = Numbers.decimal(sent);
        String text = number == null
                ? sent.toString().strip().toLowerCase(Locale.ROOT)
                : number.stripTrailingZeros().toPlainString();
        Object flag = switch (text) {
            case "1", "true", "t", "yes", "y" -> 1;
            case "0", "false", "f", "no", "n" -> 0;
            default -> UNREADABLE;
        };
        repairs.noteIf(flag != UNREADABLE, Repair.COERCED);
        return flag;
    }

    private Object amount(Object sent, Repairs repairs) {
        Object number = sent instanceof String text ? Numbers.money(text.strip(), repairs.path()) : sent;
        if (!(number instanceof Number)) {
            return UNREADABLE;
        }
        BigDecimal exact = Numbers.decimal(number);
        BigDecimal amount = exact == null ? null : exact.setScale(AMOUNT_SCALE, RoundingMode.HALF_EVEN);
        if (exact == null || amount == null || amount.precision() > AMOUNT_WHOLE_DIGITS + AMOUNT_SCALE) {
            throw new Rejection(
                    RejectReason.INVALID_VALUE,
                    repairs.path() + " is not a number of at most " + AMOUNT_WHOLE_DIGITS + " digits before the point");
        }
        if (exact.signum() < 0 && this != SIGNED_AMOUNT) {
            throw new Rejection(RejectReason.INVALID_VALUE, repairs.path() + " is negative");
        }
        repairs.noteIf(sent instanceof String, Repair.COERCED);
        repairs.noteIf(amount.compareTo(exact) != 0, Repair.ROUNDED);
        return amount;
    }

    private @Nullable Object clearingPrice(Object sent, Repairs repairs) {
        if (sent instanceof String text) {
            String upper = text.strip().toUpperCase(Locale.ROOT);
            if (upper.equals("AUDIT") || upper.contains("AUCTION_PRICE")) {
                repairs.note(Repair.NO_PRICE);
                return upper.equals("AUDIT") ? AUDIT : null;
            }
        }
        return amount(sent, repairs);
    }

    private static @Nullable String country(String sent, Repairs repairs) {
        String code = Countries.alpha3(sent);
        repairs.noteIf(!sent.equals(code), code == null ? Repair.UNKNOWN_COUNTRY : Repair.NORMALIZED);
        return code;
    }

    private static Object deviceType(Object sent, Repairs repairs) {
        String text =
                sent instanceof String || sent instanceof Long ? sent.toString().strip() : null;
        if (text == null) {
            return UNREADABLE;
        }
        String name = DeviceType.nameOf(text);
        repairs.noteIf(!name.equals(sent) && !text.matches("\\d{1,9}"), Repair.NORMALIZED);
        return name;
    }
}
