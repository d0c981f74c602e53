package subobserver.ides;

import ides.api.core.Hub;
import ides.api.plugin.model.DESModel;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** One run of subobs, in a temporary folder that is removed on closing. */
final class Run implements AutoCloseable {
    /** The exit status for done, or opaque. */
    static final int YES = 0;
    /** The exit status for not opaque, or no supervisor. */
    static final int NO = 1;

    private static final String NOTE = "note";
    /** IDES loads a model on the thread that it draws with, in a time that grows faster than the file. */
    private static final int MAX_MODEL_MEGABYTES = 4;
    /** The annotation by which IDES ties a model to the file that it was loaded from. */
    private static final String FILE_ANNOTATION = "file";

    private final File folder;
    private final Wording wording;

    Run(Wording wording) throws IOException {
        this.wording = wording;
        folder = Files.createTempDirectory("subobserver").toFile();
    }

    /** A file of the folder, which subobs knows by its bare name. */
    File file(String name) {
        return new File(folder, name);
    }

    /** Runs subobs, and gives YES or NO. Every other end is an exception with a message for the user. */
    int execute(List<String> arguments) throws IOException {
        return execute(arguments, Installation.find().timeLimitSeconds());
    }

    /** The same, for as long as the user cares to wait. */
    int executeWithoutLimit(List<String> arguments) throws IOException {
        return execute(arguments, Long.MAX_VALUE);
    }

    private int execute(List<String> arguments, long limitSeconds) throws IOException {
        int status = Wait.forExit(start(Installation.find().program(), arguments), limitSeconds, this::progress);
        if (status == YES || status == NO) {
            return status;
        }
        String errors = String.join("\n", tagged("error"));
        throw new IOException(Text.paragraphs(errors.isEmpty() ? "subobs ended with status " + status + "." : errors,
                warnings(), notes()));
    }

    private Process start(String program, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(arguments);
        command.add(0, program);
        // Files, since a pipe that fills up would stall the program.
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder)
                .redirectOutput(file("stdout"))
                .redirectError(file("stderr"));
        builder.environment().put("SUBOBS_TAGGED", "json");
        try {
            return builder.start();
        } catch (IOException e) {
            throw new IOException("Cannot start " + program + ".\n"
                    + "If it has moved, run `subobs plugin install` on IDES's folder again.", e);
        }
    }

    /** Refuses models that would freeze IDES. */
    static void checkSize(File... models) throws IOException {
        if (Arrays.stream(models).mapToLong(File::length).sum() > MAX_MODEL_MEGABYTES << 20) {
            throw new IOException("The result is larger than " + MAX_MODEL_MEGABYTES + " MB, and IDES would stand "
                    + "still for a long time to open it.\nWork on it with subobs from the command line.");
        }
    }

    /** A model that subobs wrote, as a new and unsaved one with the answer in its annotation. */
    DESModel load(File file) throws IOException {
        checkSize(file);
        DESModel model = Hub.getIOSubsystem().load(file);
        model.removeAnnotation(FILE_ANNOTATION);
        String annotation = Hub.getUserTextAnnotation(model);
        String problem = Arrays.stream(problem().split("\n"))
                .filter(line -> !annotation.contains(line))
                .collect(Collectors.joining("\n"));
        Hub.setUserTextAnnotation(model, Text.paragraphs(wording.withoutFiles(annotation), answer(), problem));
        // So that IDES asks before it is closed unsaved.
        model.metadataChanged();
        return model;
    }

    /** The answer of a run with --json. */
    Object data() throws IOException {
        Object data = Json.parse(read("stdout"));
        if (data == null) {
            throw new IOException(Text.paragraphs("subobs gave no answer that the plugin can read.", read("stdout")));
        }
        return data;
    }

    /** The answer of any other run. */
    String answer() throws IOException {
        return read("stdout").isEmpty() ? "" : wording.spell(data());
    }

    /** What subobs took the problem to be. */
    String problem() throws IOException {
        return String.join("\n", tagged("problem"));
    }

    String warnings() throws IOException {
        return tagged("warning").stream().map(text -> "warning: " + text).collect(Collectors.joining("\n"));
    }

    /** Its remarks, and every line that is no JSON, as from a crash. */
    String notes() throws IOException {
        return String.join("\n", tagged(NOTE));
    }

    private String progress() {
        try {
            List<String> reports = tagged("progress");
            return reports.isEmpty() ? "" : reports.get(reports.size() - 1);
        } catch (IOException unreadable) {
            // The end of the run will report it.
            return "";
        }
    }

    private List<String> tagged(String tag) throws IOException {
        List<String> texts = new ArrayList<>();
        for (String line : read("stderr").split("\r?\n")) {
            Object message = Json.parse(line);
            if (tag.equals(Json.get(message, "tag"))) {
                texts.add(wording.spell(Json.get(message, "text")));
            } else if (tag.equals(NOTE) && Json.get(message, "tag") == null) {
                texts.add(line);
            }
        }
        return texts;
    }

    private String read(String name) throws IOException {
        return new String(Files.readAllBytes(file(name).toPath()), StandardCharsets.UTF_8).trim();
    }

    @Override
    public void close() {
        remove(folder);
    }

    /** Removes a file, or a folder with all that is in it. */
    static void remove(File file) {
        File[] inside = file.listFiles();
        if (inside != null) {
            Arrays.stream(inside).forEach(Run::remove);
        }
        file.delete();
    }
}
