package io.bidlake.intake.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.io.input.InfiniteCircularInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormatsTest {
    private static final String A = "{\"impression_id\":\"a\",\"win_price\":1.5,\"campaign_id\":\"Café {\\\"\"}";
    private static final String B = "{\"impression_id\":\"b\",\"win_price\":1250.25}";
    private static final List<String> BOTH = List.of("a 1.5 Café {\"", "b 1250.25 ");
    private static final String CSV = "impression_id,win_price,campaign_id\na,1.5,\"Café {\"\"\"\nb,1250.25,\n";

    @TempDir
    private Path folder;

    private Sending send(byte[] content) throws IOException {
        return Sending.of(RawTopic.IMPRESSIONS, Files.write(folder.resolve("f"), content));
    }

    private Sending send(String content) throws IOException {
        return send(content.getBytes(UTF_8));
    }

    private static List<String> values(Sending sending) {
        return sending.values("impression_id", "win_price", "campaign_id");
    }

    static Stream<String> layouts() {
        String pretty = A.replace(",\"", ",\n  \"").replace("{\"i", "{\n  \"i").replaceFirst("}$", "\n}");
        return Stream.of(
                A + "\n" + B,
                A + B,
                "\r\n" + A + "\r\n\r\n" + B + "\r\n",
                "[" + A + "," + B + "]",
                "[\n" + pretty.indent(2) + ",\n  " + B + "\n]\n",
                pretty + "\n\uFEFF" + B,
                "\uFEFF" + A + ",\n" + B + ",\n",
                CSV,
                CSV.replace("\n", "\r\n"),
                CSV.replace("\n", "\r"),
                CSV.replace(',', '\t'),
                "\uFEFFMay's billing\n\n"
                        + CSV.replace("win_price", " Win Price ").replace("impression_id", "IMPRESSION_ID") + ",,\n",
                "sep=;\nimpressionId;winPrice;campaignId\na;1,5;\"Café {\"\"\"\nimpressionId;winPrice;campaignId\nb;1.250,25;\n");
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void everyLayoutGivesTheSameRows(String content) throws IOException {
        Sending sending = send(content);

        assertThat(values(sending)).isEqualTo(BOTH);
        assertThat(sending.summary())
                .isEqualTo(
                        "Dated now, since they give no time in the past: 2.\n2 accepted, giving 2 rows; 0 rejected.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM"})
    void everyUnicodeEncodingGivesTheSameRows(String encoding) throws IOException {
        assertThat(values(send(CSV.getBytes(encoding)))).isEqualTo(BOTH);
        assertThat(values(send((A + B).getBytes(encoding)))).isEqualTo(BOTH);
    }

    @Test
    void aLegacyCodePageIsNamedNotGuessed() throws IOException {
        Charset legacy = Charset.forName("windows-1252");

        Sending guessless = send(CSV.getBytes(legacy));

        assertThat(values(guessless)).containsExactly(BOTH.get(1));
        assertThat(guessless.report()).singleElement().asString().contains("f, line 2", "--encoding");
        assertThat(values(Sending.of(
                        new Feed(RawTopic.IMPRESSIONS, legacy, null, null, DeclaredColumns.NONE, false, null),
                        folder.resolve("f"))))
                .isEqualTo(BOTH);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"impression_id\":\"x",
                "{\"impression_id\":",
                "{\"impression_id\":\"x\",\"l\":[",
                "{\"impression_id\":\"x\"}}",
                "{\"impression_id\" \"x\"}",
                "not JSON",
                "{"
            })
    void aBrokenLineCostsOnlyItself(String broken) throws IOException {
        Sending sending = send(A + "\n" + broken + "\n" + B + "\n" + B.replace("\"b\"", "\"c\""));

        assertThat(sending.values("impression_id")).containsExactly("a", "b", "c");
        assertThat(sending.report()).singleElement().asString().contains("f, line 2: MALFORMED");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x;"unclosed;                  | a quoted cell does not end
            x;1                           | has 2 cells, and the header has 3
            x;1;;surplus                  | has 4 cells
            x;1.250;                      | say which with --decimal-mark
            x;1;10/01/2026 19:30          | event_timestamp cannot be read
            x;$2;                         | win_price is $2, which cannot be read
            1,23457E+15;1;                | a spreadsheet has dropped its last digits
            Total;1;                      | a total, not an event
            a;1;                          | DUPLICATE
            """)
    void aDoubtfulCsvLineIsNamedAndCostsOnlyItself(String line, String problem) throws IOException {
        Sending sending = send("impression_id;win_price;ts\na;1;\n" + line + "\n\"b\nb\";2;\nc;3;\n");

        assertThat(sending.values("impression_id")).containsExactly("a", "b\nb", "c");
        assertThat(sending.report()).singleElement().asString().contains("f, line 3", problem);
        assertThat(sending.quarantined()).singleElement().asString().contains(problem);
    }

    @Test
    void theOtherNumbersOfAFileSettleADoubtfulOne() throws IOException {
        assertThat(send("impression_id;win_price\na;1.250\nb;0.5\n").values("win_price"))
                .containsExactly("1.25", "0.5");
        assertThat(send("impression_id;win_price\na;1.250\nb;0,5\n").values("win_price"))
                .containsExactly("1250", "0.5");
    }

    @Test
    void aLineThatCannotBeSplitIsKeptWhole() throws IOException {
        assertThat(send("impression_id,win_price\na,1,\"b\nc\",2\n")
                        .quarantined()
                        .get(0))
                .contains("MALFORMED", "a quoted cell", "a,1,\\\"b");
    }

    @Test
    void cellsThatOnlyResembleNumbersKeepTheirMeaning() throws IOException {
        assertThat(send("impression_id,campaign_id,gpp_sid\n17.0,007,\"2,6\"\n")
                        .values("impression_id", "campaign_id", "is_gdpr"))
                .containsExactly("17 007 true");
    }

    @Test
    void aPriceMayHaveAnExponent() throws IOException {
        assertThat(send("impression_id,win_price\na,1.25025E+03\n").values("win_price"))
                .containsExactly("1250.25");
    }

    @Test
    void aSecondHeaderWithOtherColumnsEndsTheFile() throws IOException {
        Sending sending = send("impression_id,request_id\na,r\nrequest_id,impression_id\nr,b\n");

        assertThat(sending.values("impression_id")).containsExactly("a");
        assertThat(sending.report()).singleElement().asString().contains("line 3 is another header");
    }

    @Test
    void anOversizedEventIsSkipped() throws IOException {
        Sending sending = send(A + "\n{\"impression_id\":\"" + "x".repeat(3 << 20) + "\"}\n" + B);

        assertThat(values(sending)).isEqualTo(BOTH);
        assertThat(sending.report()).singleElement().asString().contains("line 2: TOO_LARGE");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"impression_id\":\"", "{\"impression_id\":\"a\"}", "impression_id\n"})
    void anEndlessLineEndsItsFile(String start) {
        InputStream endless = new SequenceInputStream(
                new ByteArrayInputStream(start.getBytes(UTF_8)), new InfiniteCircularInputStream(new byte[] {' '}));
        EventFiles files = new EventFiles(
                new Feed(RawTopic.IMPRESSIONS, null, null, null, DeclaredColumns.NONE, false, null),
                new MemoryRegistry());

        assertThatIOException()
                .isThrownBy(() -> files.read(Path.of("-"), endless, entry -> {}, note -> {}))
                .withMessageContaining("16 MiB without the end of an event");
    }

    @Test
    void readsFoldersAndGzipAndCarriesOnPastAFileThatItCannot() throws IOException {
        Files.writeString(folder.resolve("1.txt"), "name,age\nann,3\n");
        Files.writeString(folder.resolve("_SUCCESS"), "done");
        try (OutputStream gzip = new GZIPOutputStream(
                Files.newOutputStream(Files.createDirectory(folder.resolve("2")).resolve("part.gz")))) {
            gzip.write(CSV.getBytes(UTF_8));
        }

        Sending sending = Sending.of(RawTopic.IMPRESSIONS, folder);

        assertThat(values(sending)).isEqualTo(BOTH);
        assertThat(sending.report())
                .singleElement()
                .asString()
                .contains("1.txt", "CSV header with the column impression_id");
    }
}
