package subobserver.ides;

import ides.api.core.Hub;
import ides.api.model.fsa.FSAModel;
import java.io.File;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** An automaton that is open in IDES, as subobs will see it. */
final class OpenModel {
    static final String EXTENSION = ".xmd";

    /** Leaves room for a folder within the 260 characters of a path on Windows. */
    private static final int MAX_NAME_LENGTH = 80;
    private static final String UNSAFE = "[\\p{Cntrl}/\\\\:*?\"<>|&]|^[. ]|[. ]$";
    private static final String DEVICE = "(?i)^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?= *(\\.|$))";

    private final FSAModel model;
    /** The name of its file, by which conditions know it: its own, unless some system forbids that. */
    final String name;

    /** Empty until readNames is called. */
    List<String> states = Collections.emptyList();
    List<String> events = Collections.emptyList();
    List<String> unobservable = Collections.emptyList();
    private boolean isRead;

    private OpenModel(FSAModel model, String name) {
        this.model = model;
        this.name = name;
    }

    /** The `known` ones, and after them all other automata that are open. */
    static List<OpenModel> all(List<OpenModel> known) {
        List<OpenModel> all = new ArrayList<>(known);
        for (FSAModel model : Hub.getWorkspace().getModelsOfType(FSAModel.class)) {
            if (all.stream().noneMatch(other -> other.model == model)) {
                all.add(new OpenModel(model, freeName(safeName(model.getName()), all)));
            }
        }
        return all;
    }

    /** As the name of a file on any system. */
    static String safeName(String name) {
        String start = name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH));
        String safe = start.replaceAll(UNSAFE, "_").replaceFirst(DEVICE, "$1_");
        try {
            Paths.get(safe);
        } catch (InvalidPathException notInThisLocale) {
            return safe.replaceAll("\\P{ASCII}", "_");
        }
        return safe.isEmpty() ? "model" : safe;
    }

    /** Many file systems ignore case. */
    private static String freeName(String name, List<OpenModel> others) {
        for (int copy = 1; ; copy++) {
            String free = copy == 1 ? name : name + "_" + copy;
            String folded = free.toLowerCase(Locale.ROOT);
            if (others.stream().noneMatch(other -> other.name.toLowerCase(Locale.ROOT).equals(folded))) {
                return free;
            }
        }
    }

    /**
     * Asks subobs for the names. IDES lets states share a name or have none, and subobs then gives them
     * new ones, so a tick by IDES's own name could make the wrong state secret.
     */
    void readNames() throws IOException {
        if (isRead) {
            return;
        }
        try (Run run = new Run(Wording.OF_DIALOG)) {
            save(run.file("model.xmd"));
            run.execute(Arrays.asList("info", "--all", "--json", "model.xmd"));
            Object info = run.data();
            states = Json.strings(Json.get(info, "state_names"));
            events = Json.strings(Json.get(info, "event_names"));
            unobservable = Json.strings(Json.get(info, "unobservable_names"));
            isRead = true;
        }
    }

    /** Saves a copy. */
    void save(File file) throws IOException {
        Hub.getIOSubsystem().save(model, file);
    }

    @Override
    public String toString() {
        return name;
    }
}
