package io.bidlake.settings;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** The one place where a file's bytes become text. A small file that people edit may be zipped by itself. */
public final class TextFiles {
    /** Stands for bytes that are not valid in the encoding. It is no character, so no real text has it. */
    public static final char UNDECODABLE = '\uFFFF';

    private static final int MAX_BYTES = 64 << 20;

    private TextFiles() {}

    /** Throws {@link IllegalArgumentException}, with the file's name and the cause, if it cannot be read. */
    public static String read(Path file) {
        try {
            return read(Files.newInputStream(file), file.toString());
        } catch (IOException e) {
            throw new IllegalArgumentException("Cannot read " + file + ": "
                    + (e instanceof NoSuchFileException
                            ? "there is no such file"
                            : e instanceof AccessDeniedException ? "no permission" : e.getMessage()));
        }
    }

    public static String read(InputStream source, String name) throws IOException {
        try (source) {
            byte[] bytes = source.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new IllegalArgumentException(name + " is larger than " + (MAX_BYTES >> 20) + " MiB");
            }
            // The ECB publishes its rates so.
            ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(bytes));
            if (zip.getNextEntry() != null) {
                bytes = zip.readNBytes(MAX_BYTES + 1);
                if (bytes.length > MAX_BYTES || zip.getNextEntry() != null) {
                    throw new IllegalArgumentException(name + " is a zip of more than one small file; unpack it");
                }
            }
            StringWriter text = new StringWriter();
            open(new BufferedInputStream(new ByteArrayInputStream(bytes)), null).transferTo(text);
            if (text.toString().chars().anyMatch(unit -> unit == 0 || unit == UNDECODABLE)) {
                throw new IllegalArgumentException(name + " is not UTF-8 text; save it as UTF-8");
            }
            return text.toString();
        }
    }

    /** The text without its byte-order mark. Unless an encoding is named, it is in UTF-8, UTF-16 or UTF-32. */
    public static BufferedReader open(BufferedInputStream bytes, @Nullable Charset named) throws IOException {
        BufferedReader text = new BufferedReader(new InputStreamReader(
                bytes,
                (named != null ? named : encodingOf(bytes))
                        .newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODABLE))));
        do {
            text.mark(1);
        } while (text.read() == '\uFEFF');
        text.reset();
        return text;
    }

    /** Jackson goes by the byte-order mark, or else by where the zero bytes are, which suits any text. */
    private static Charset encodingOf(BufferedInputStream bytes) throws IOException {
        bytes.mark(4);
        byte[] head = bytes.readNBytes(4);
        bytes.reset();
        try (IOContext context = new IOContext(
                StreamReadConstraints.defaults(),
                StreamWriteConstraints.defaults(),
                ErrorReportConfiguration.defaults(),
                new BufferRecycler(),
                ContentReference.unknown(),
                false)) {
            return Charset.forName(new ByteSourceJsonBootstrapper(context, head, 0, head.length)
                    .detectEncoding()
                    .getJavaName());
        }
    }
}
