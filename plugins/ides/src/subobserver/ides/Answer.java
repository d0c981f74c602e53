package subobserver.ides;

import java.io.IOException;

/** What the dialog says: one line, and the details below it. */
final class Answer {
    final String headline;
    final String details;

    Answer(String headline, String details) {
        this.headline = headline;
        this.details = details;
    }

    static Answer of(Run run, String headline) throws IOException {
        String warnings = run.warnings();
        return new Answer((warnings.isEmpty() ? "" : "With a warning: ") + headline,
                Text.paragraphs(warnings, run.answer(), run.problem(), run.notes()));
    }

    static Answer ofFailure(Exception failure) {
        String text = Text.of(failure);
        return new Answer(Text.firstLine(text), text);
    }
}
