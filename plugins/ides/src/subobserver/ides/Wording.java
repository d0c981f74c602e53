package subobserver.ides;

import java.io.File;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Spells a text of subobs for one part of IDES: a term as its field, and a temporary file as its model. */
final class Wording {
    /** For Import and Export, whose files are the user's own. */
    static final Wording OF_FILES = new Wording();
    static final Wording OF_OPERATIONS = new Wording();
    static final Wording OF_CUSTOM_OPERATIONS = new Wording()
            .field("secret", OpacityOperation.SECRET)
            .field("adversary-sees", OpacityOperation.SEES);
    static final Wording OF_DIALOG = new Wording()
            .field("notion", SecretFields.NOTION)
            .field("secret-when", SecretFields.CONDITION)
            .field("secret-pair", SecretFields.STARTS + "” and “" + SecretFields.ENDS)
            .field("hidden", ProblemFields.SEES)
            .field("sees-as", ProblemFields.SEEN_AS)
            .field("supervisor-blind", ProblemFields.MISSES)
            .field("nonblocking", ProblemFields.NONBLOCKING)
            .field("reduce", Form.REDUCED)
            .field("modular", Form.MODULAR)
            .field("short-names", ProblemDialog.SHORT_NAMES)
            .field("letter-estimates", ProblemDialog.SHORT_NAMES);

    private final Map<Object, String> fields = new HashMap<>();

    private Wording field(String term, Object label) {
        fields.put(term, "“" + label + "”");
        return this;
    }

    /** A text is a list of strings, terms and remedies, as docs/ides.md describes. */
    String spell(Object text) {
        return ((List<?>) text).stream().map(this::spellPiece).collect(Collectors.joining());
    }

    private String spellPiece(Object piece) {
        Object term = Json.get(piece, "term");
        List<?> ways = (List<?>) Json.get(piece, "remedy");
        if (ways != null) {
            return ways.stream().filter(this::hasFieldsFor).findFirst().map(this::spell).orElse("");
        }
        return term == null ? withoutFiles(piece.toString()) : fields.getOrDefault(term, "`" + term + "`");
    }

    private boolean hasFieldsFor(Object text) {
        return ((List<?>) text).stream().map(piece -> Json.get(piece, "term"))
                .allMatch(term -> term == null || fields.containsKey(term));
    }

    /** The user sees no temporary file, nor its lines. In a problem file, only the condition can be malformed. */
    String withoutFiles(String words) {
        if (this == OF_FILES) {
            return words;
        } else if (words.equals(ProblemFile.NAME)) {
            return fields.getOrDefault("secret-when", words);
        }
        return words.matches(":\\d+: ") ? ": " : words.replace(ProblemFile.MODELS + File.separator, "")
                .replace(ProblemFile.MODELS + "/", "").replace(OpenModel.EXTENSION, "");
    }
}
