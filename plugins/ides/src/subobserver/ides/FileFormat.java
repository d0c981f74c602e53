package subobserver.ides;

import ides.api.plugin.io.FormatTranslationException;
import ides.api.plugin.io.ImportExportPlugin;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;

/** A format of File > Import and File > Export. */
enum FileFormat implements ImportExportPlugin {
    FSM("DESUMA model (.fsm)", "fsm", "fsm", true),
    DESUMA_XML("DESUMA XML (.xml)", "xml", "desuma-xml", true),
    DOT("Graphviz (.dot)", "dot", "dot", true),
    FAUDES("libFAUDES generator (.gen)", "gen", "faudes", true),
    NADZORU("Nadzoru XML (.xml)", "xml", "nadzoru", true),
    TCT("TCT model (.ads)", "ads", "tct", true),
    SVG("SVG figure (.svg)", "svg", "svg", false),
    TIKZ("TikZ figure (.tex)", "tex", "tikz", false);

    final boolean readable;
    private final String description;
    private final String extension;
    /** What --to calls it. */
    private final String flag;

    FileFormat(String description, String extension, String flag, boolean readable) {
        this.description = description;
        this.extension = extension;
        this.flag = flag;
        this.readable = readable;
    }

    @Override
    public String getFileDescription() {
        return description;
    }

    @Override
    public String getFileExtension() {
        return extension;
    }

    @Override
    public void importFile(File from, File to) throws FormatTranslationException {
        convert(from, to, "ides");
        try {
            Run.checkSize(to);
        } catch (IOException tooLarge) {
            throw new FormatTranslationException(Text.forAlert(Text.of(tooLarge)));
        }
    }

    @Override
    public void exportFile(File from, File to) throws FormatTranslationException {
        convert(from, to, flag);
    }

    private static void convert(File from, File to, String format) throws FormatTranslationException {
        try (Run run = new Run(Wording.OF_FILES)) {
            run.execute(Arrays.asList("convert", from.getAbsolutePath(), "--to", format, "-o", to.getAbsolutePath()));
            String messages = Text.paragraphs(run.warnings(), run.notes());
            if (!messages.isEmpty()) {
                Windows.alert(messages);
            }
        } catch (IOException | RuntimeException failure) {
            throw new FormatTranslationException(Text.forAlert(Text.of(failure)));
        }
    }
}
