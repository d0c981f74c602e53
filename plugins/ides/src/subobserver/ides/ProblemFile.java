package subobserver.ides;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A problem file with copies of its models. The dialog runs one and saves one in the same way. */
final class ProblemFile {
    /** The names of the file and of its models' folder in a run. */
    static final String NAME = "problem.toml";
    static final String MODELS = "subobs-models";

    private final Map<String, List<OpenModel>> models = new LinkedHashMap<>();
    private final List<String> terms = new ArrayList<>();

    void putModels(String key, List<OpenModel> list) {
        if (!list.isEmpty()) {
            models.put(key, list);
        }
    }

    /** The value is in TOML. */
    void put(String key, Object value) {
        terms.add(key + " = " + value);
    }

    /** Writes `file`, with `comments` at its top, and the models into the folder `folderName` beside it: all or none. */
    void write(File file, String folderName, List<String> comments) throws IOException {
        File parent = file.getAbsoluteFile().getParentFile();
        List<String> lines = comments.stream().map(comment -> "# " + comment).collect(Collectors.toList());
        try (Transaction transaction = new Transaction(parent)) {
            for (Map.Entry<String, List<OpenModel>> entry : models.entrySet()) {
                List<String> paths = new ArrayList<>();
                for (OpenModel model : entry.getValue()) {
                    String path = folderName + "/" + model.name + OpenModel.EXTENSION;
                    model.save(transaction.stage(new File(parent, path)));
                    paths.add(path);
                }
                lines.add(entry.getKey() + " = " + (paths.size() == 1 ? Toml.string(paths.get(0)) : Toml.list(paths)));
            }
            lines.addAll(terms);
            Files.write(transaction.stage(file).toPath(), lines);
            transaction.commit();
        }
    }
}
