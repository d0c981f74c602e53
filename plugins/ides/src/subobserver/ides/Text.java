package subobserver.ides;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fits text to the places where it goes. */
final class Text {
    /** Up to 100 characters that end before a blank, or else exactly 100. */
    private static final Pattern ROW = Pattern.compile("(.{1,100})(?: +|$)|(.{100})", Pattern.MULTILINE);
    private static final int MAX_ROWS = 30;

    private Text() {}

    /** For IDES's dialogs, which neither wrap nor scroll, and render a line that starts with an HTML tag. */
    static String forDialog(String text) {
        List<String> rows = new ArrayList<>();
        for (Matcher row = ROW.matcher(text); row.find(); ) {
            if (rows.size() == MAX_ROWS) {
                rows.add("…");
                break;
            }
            rows.add(row.group().startsWith("<") ? " " + row.group() : row.group());
        }
        return String.join("\n", rows);
    }

    /** For an alert, which never shows a stack trace. */
    static String forDialog(Exception failure) {
        return forDialog(failure.getMessage() == null ? "The operation failed." : failure.getMessage());
    }

    /** As a TOML string. */
    static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            boolean special = c == '"' || c == '\\' || Character.isISOControl(c);
            quoted.append(special ? String.format("\\u%04x", (int) c) : String.valueOf(c));
        }
        return quoted.append('"').toString();
    }
}
