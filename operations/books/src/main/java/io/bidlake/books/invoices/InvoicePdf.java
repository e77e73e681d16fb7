package io.bidlake.books.invoices;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.openhtmltopdf.outputdevice.helper.BaseRendererBuilder.FontStyle;
import com.openhtmltopdf.pdfboxout.PDFontSupplier;
import com.openhtmltopdf.pdfboxout.PdfBoxRenderer;
import com.openhtmltopdf.pdfboxout.PdfRendererBuilder;
import com.openhtmltopdf.util.XRLog;
import io.bidlake.services.Failure;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.fontbox.FontBoxFont;
import org.apache.fontbox.ttf.CmapLookup;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.font.CIDFontMapping;
import org.apache.pdfbox.pdmodel.font.FontMapper;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.apache.pdfbox.pdmodel.font.FontMapping;
import org.apache.pdfbox.pdmodel.font.PDCIDSystemInfo;
import org.apache.pdfbox.pdmodel.font.PDFontDescriptor;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** An invoice's page as a PDF, with its fonts embedded. */
final class InvoicePdf {
    /** The build unpacks these into the jar. */
    private enum Face {
        REGULAR("Open Sans", 400, "OpenSans/OpenSans-Regular"),
        BOLD("Open Sans", 600, "OpenSans/OpenSans-SemiBold"),
        JAPANESE_AND_CHINESE("Noto Sans SC", 400, "NotoSansSC/NotoSansSC-Regular");

        final String family;
        final int weight;
        final String file;

        Face(String family, int weight, String file) {
            this.family = family;
            this.weight = weight;
            this.file = file;
        }
    }

    /** Parsed once for all invoices. A font serves one thread at a time, so rendering is synchronized. */
    private static final Map<Face, TrueTypeFont> FONTS = new EnumMap<>(Face.class);

    static {
        XRLog.setLoggingEnabled(false);
        FontMappers.set(new NoSystemFonts());
    }

    /** Without this, PDFBox reads every font on the machine, and lists them in a file in the user's home. */
    private static final class NoSystemFonts implements FontMapper {
        @Override
        public FontMapping<TrueTypeFont> getTrueTypeFont(String name, PDFontDescriptor descriptor) {
            return new FontMapping<>(null, false);
        }

        @Override
        public FontMapping<FontBoxFont> getFontBoxFont(String name, PDFontDescriptor descriptor) {
            return new FontMapping<>(null, false);
        }

        @Override
        public CIDFontMapping getCIDFont(String name, PDFontDescriptor descriptor, PDCIDSystemInfo system) {
            return new CIDFontMapping(null, null, false);
        }
    }

    private InvoicePdf() {}

    static synchronized byte[] of(InvoiceContent content) {
        Invoice invoice = content.invoice();
        String html = InvoicePage.of(content);
        try (PDDocument pdf = new PDDocument()) {
            Document page = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .parse(new InputSource(new StringReader(html)));
            PdfRendererBuilder builder = new PdfRendererBuilder()
                    .usePDDocument(pdf)
                    .withW3cDocument(page, null)
                    .useUriResolver((base, uri) -> null)
                    .withProducer("bidlake");
            for (Face face : facesFor(html, invoice)) {
                builder.useFont(
                        new PDFontSupplier(PDType0Font.load(pdf, font(face), true)),
                        face.family,
                        face.weight,
                        FontStyle.NORMAL,
                        true);
            }
            try (PdfBoxRenderer renderer = builder.buildPdfRenderer()) {
                renderer.createPDFWithoutClosing();
                // Both would otherwise come from the clock.
                pdf.getDocumentInformation()
                        .setCreationDate(
                                GregorianCalendar.from(invoice.issuedOn().atStartOfDay(ZoneOffset.UTC)));
                pdf.setDocumentId((long) html.hashCode());
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                pdf.save(bytes);
                return bytes.toByteArray();
            }
        } catch (IOException | SAXException | ParserConfigurationException e) {
            throw new IllegalStateException("Cannot make a PDF of " + Wording.titleAndNumber(invoice), e);
        }
    }

    /** Throws where the renderer would print # for a character, or Hebrew backwards. */
    private static List<Face> facesFor(String html, Invoice invoice) throws IOException {
        SortedSet<Integer> lacking = html.codePoints()
                .filter(character -> character != '\n')
                .boxed()
                .collect(Collectors.toCollection(TreeSet::new));
        for (List<Face> faces : List.of(List.of(Face.BOLD, Face.REGULAR), List.of(Face.values()))) {
            CmapLookup glyphs = font(faces.get(faces.size() - 1)).getUnicodeCmapLookup();
            lacking.removeIf(character -> glyphs.getGlyphId(character) != 0
                    && Character.getDirectionality(character) != Character.DIRECTIONALITY_RIGHT_TO_LEFT);
            if (lacking.isEmpty()) {
                return faces;
            }
        }
        int first = lacking.first();
        throw new Failure(String.format(
                Locale.ROOT,
                "%s has the character U+%04X (%s), which a PDF cannot show. Use --format html for it, and print that from a browser.",
                Wording.titleAndNumber(invoice),
                first,
                requireNonNullElse(Character.getName(first), "unassigned")));
    }

    private static TrueTypeFont font(Face face) throws IOException {
        TrueTypeFont font = FONTS.get(face);
        if (font == null) {
            try (InputStream file = InvoicePdf.class.getResourceAsStream("/fonts/ttf/" + face.file + ".ttf")) {
                font = new TTFParser().parse(new RandomAccessReadBuffer(requireNonNull(file, face.file)));
            }
            // The renderer measures text without ligatures.
            font.setEnableGsub(false);
            FONTS.put(face, font);
        }
        return font;
    }
}
