package ides.api.plugin.io;

import java.io.IOException;

@SuppressWarnings("serial")
public class FormatTranslationException extends IOException {
    public FormatTranslationException(String message) {}
}
