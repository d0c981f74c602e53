package subobserver.ides;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Reads the JSON of subobs, which has no blanks between its tokens. Java has no reader of its own. */
final class Json {
    private static final String ESCAPES = "\"\\/bfnrt";
    private static final String ESCAPED = "\"\\/\b\f\n\r\t";

    private final String line;
    private int at;

    private Json(String line) {
        this.line = line;
    }

    /** A Map, a List, a String, a Boolean or a Double; or null, which also stands for a line that is no JSON. */
    static Object parse(String line) {
        try {
            Json json = new Json(line);
            Object value = json.value();
            return json.at == line.length() ? value : null;
        } catch (IndexOutOfBoundsException | IllegalArgumentException malformed) {
            return null;
        }
    }

    /** Null unless it is an object with that key. */
    static Object get(Object object, String key) {
        return object instanceof Map ? ((Map<?, ?>) object).get(key) : null;
    }

    static List<String> strings(Object list) {
        return ((List<?>) list).stream().map(String.class::cast).collect(Collectors.toList());
    }

    private Object value() {
        if (skip("{")) {
            Map<Object, Object> object = new HashMap<>();
            for (; !skip("}"); skip(",")) {
                Object key = value();
                skip(":");
                object.put(key, value());
            }
            return object;
        } else if (skip("[")) {
            List<Object> list = new ArrayList<>();
            for (; !skip("]"); skip(",")) {
                list.add(value());
            }
            return list;
        } else if (skip("\"")) {
            return restOfString();
        }
        int start = at;
        while (",]}".indexOf(line.charAt(at)) < 0) {
            at++;
        }
        String word = line.substring(start, at);
        return word.equals("null") ? null
                : word.equals("true") || word.equals("false") ? Boolean.valueOf(word) : (Object) Double.valueOf(word);
    }

    private String restOfString() {
        StringBuilder string = new StringBuilder();
        while (!skip("\"")) {
            if (skip("\\u")) {
                string.append((char) Integer.parseInt(line.substring(at, at + 4), 16));
                at += 4;
            } else {
                string.append(skip("\\") ? ESCAPED.charAt(ESCAPES.indexOf(line.charAt(at++))) : line.charAt(at++));
            }
        }
        return string.toString();
    }

    private boolean skip(String token) {
        boolean isNext = line.startsWith(token, at);
        at += isNext ? token.length() : 0;
        return isNext;
    }
}
