package io.bidlake.intake.send;

import io.bidlake.schemas.Limit;
import io.bidlake.settings.TextFiles;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Cuts a stream of JSON into its objects, however they are laid out: one to a line, pretty-printed, back to back, or in
 * a top-level array. It does not parse them, so a broken one is passed on as it is and costs only itself: the next
 * starts at a line that opens an object no further right than the broken one did.
 */
public final class JsonSplitter {
    private static final int MAX_KEPT = Limit.MESSAGE_BYTES.max();

    private enum State {
        BETWEEN,
        IN_OBJECT,
        /** An object has closed. It is held, in case what follows shows that it closed too early. */
        AFTER_OBJECT,
        IN_JUNK
    }

    private final Consumer<Entry> out;
    private final StringBuilder text = new StringBuilder();
    // For each open bracket, whether it is an array's.
    private final BitSet brackets = new BitSet();
    private State state = State.BETWEEN;
    private int depth;
    private boolean inString;
    private boolean escaped;
    private boolean overflowed;
    private boolean inTopArray;
    private char previous;
    private long line = 1;
    private long column;
    private long indent;
    private boolean atLineStart = true;
    private long startLine;
    private long startIndent;
    private long endLine;
    private long sinceLastEvent;

    private JsonSplitter(Consumer<Entry> out) {
        this.out = out;
    }

    /** Gives the text of each object with its place. One that is too large or in another encoding comes as a refusal. */
    public static void objects(InputStream json, BiConsumer<String, byte[]> out) throws IOException {
        split(TextFiles.open(new BufferedInputStream(json), null), entry -> out.accept(entry.where(), entry.payload()));
    }

    static void split(Reader json, Consumer<Entry> out) throws IOException {
        JsonSplitter splitter = new JsonSplitter(out);
        char[] buffer = new char[1 << 16];
        char last = 0;
        for (int length = json.read(buffer); length >= 0; length = json.read(buffer)) {
            for (int index = 0; index < length; index++) {
                splitter.accept(buffer[index], last);
                last = buffer[index];
            }
            splitter.sinceLastEvent += length;
            TextInput.checkEnds(splitter.sinceLastEvent);
        }
        splitter.flush();
    }

    private void accept(char next, char last) {
        if (next == '\n' || next == '\r') {
            keep(next);
            line += next == '\n' && last == '\r' ? 0 : 1;
            column = 0;
            atLineStart = true;
            escaped = false;
            return;
        }
        if (isFiller(next)) {
            keep(next);
            escaped = false;
        } else {
            indent = atLineStart ? column : indent;
            significant(next);
            atLineStart = false;
        }
        column++;
    }

    /** Files that were joined with cat have byte-order marks between their objects. */
    private boolean isFiller(char next) {
        return next == ' '
                || next == '\t'
                || (state != State.IN_OBJECT && (next == '\uFEFF' || next == 0x1a || next == 0x1e));
    }

    private void significant(char next) {
        boolean opensNext = next == '{' && atLineStart && column <= startIndent;
        if (opensNext && (state == State.IN_JUNK || (state == State.IN_OBJECT && !expectsValue()))) {
            flush();
        }
        switch (state) {
            case IN_OBJECT -> inObject(next);
            case IN_JUNK -> keep(next);
            case AFTER_OBJECT, BETWEEN -> outside(next);
        }
    }

    private boolean expectsValue() {
        return !inString && (previous == ':' || previous == '[' || (previous == ',' && brackets.get(depth)));
    }

    private void outside(char next) {
        if (next == '{') {
            flush();
            begin(State.IN_OBJECT);
            inObject(next);
        } else if (next == '[' && !inTopArray) {
            flush();
            inTopArray = true;
        } else if (next == ']' && inTopArray) {
            flush();
            inTopArray = false;
        } else if (next == ',' && (inTopArray || state == State.AFTER_OBJECT)) {
            if (inTopArray) {
                flush();
            }
        } else {
            if (state == State.AFTER_OBJECT && (line == endLine || endLine > startLine)) {
                state = State.IN_JUNK;
            } else {
                flush();
                begin(State.IN_JUNK);
            }
            keep(next);
        }
    }

    private void begin(State newState) {
        state = newState;
        startLine = line;
        startIndent = atLineStart ? column : indent;
    }

    private void inObject(char next) {
        keep(next);
        if (inString) {
            inString = escaped || next != '"';
            escaped = !escaped && next == '\\';
        } else if (next == '"') {
            inString = true;
        } else if (next == '{' || next == '[') {
            brackets.set(Math.min(++depth, MAX_KEPT), next == '[');
        } else if ((next == '}' || next == ']') && --depth == 0) {
            state = State.AFTER_OBJECT;
            endLine = line;
        }
        previous = next;
    }

    private void keep(char next) {
        if (text.length() < MAX_KEPT) {
            if (state != State.BETWEEN) {
                text.append(next);
            }
        } else if (state != State.AFTER_OBJECT) {
            overflowed = true;
        }
    }

    private void flush() {
        if (overflowed) {
            out.accept(Entry.tooLarge("line " + startLine, text.toString()));
        } else if (state == State.AFTER_OBJECT) {
            emit(startLine, text.substring(0, text.lastIndexOf(String.valueOf(previous)) + 1));
        } else if (state != State.BETWEEN) {
            emitBroken(text.toString().lines().toList());
        }
        text.setLength(0);
        sinceLastEvent = 0;
        state = State.BETWEEN;
        depth = 0;
        inString = false;
        escaped = false;
        overflowed = false;
    }

    /** A line that was cut off where a value belongs swallows the next. That one is whole, and is given back here. */
    private void emitBroken(List<String> lines) {
        int first = 0;
        for (int index = 1; index <= lines.size(); index++) {
            if (index == lines.size()
                    || (lines.get(index).indexOf('{') <= startIndent
                            && lines.get(index).strip().startsWith("{"))) {
                String message = String.join("\n", lines.subList(first, index)).strip();
                emit(startLine + first, message.endsWith("},") ? message.substring(0, message.length() - 1) : message);
                first = index;
            }
        }
    }

    private void emit(long firstLine, String message) {
        out.accept(Entry.ofText("line " + firstLine, message));
    }
}
