package ides.api.plugin.io;

import java.io.File;

public interface ImportExportPlugin {
    void exportFile(File from, File to) throws FormatTranslationException;

    String getFileDescription();

    String getFileExtension();

    void importFile(File from, File to) throws FormatTranslationException;
}
