package io.bidlake.settings;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.ZipInputStream;

/** Reads small files that people edit, as their editors save them: UTF-8 or, with a byte-order mark, UTF-16. One may be zipped by itself. */
public final class TextFiles {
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
            boolean utf16 = bytes.length >= 2 && (bytes[0] & bytes[1] & 0xfe) == 0xfe;
            String text = (utf16 ? UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            if (text.indexOf(0) >= 0) {
                throw new CharacterCodingException();
            }
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException(name + " is not UTF-8 text; save it as UTF-8");
        }
    }
}
