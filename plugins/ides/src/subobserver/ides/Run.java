package subobserver.ides;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** One run of subobs, in a temporary folder that is removed on closing. */
final class Run implements AutoCloseable {
    /** The exit status for done, or opaque. */
    static final int YES = 0;
    /** The exit status for not opaque, or no supervisor. */
    static final int NO = 1;

    /** IDES loads a model on the thread that it draws with, in a time that grows faster than the file. */
    private static final int MAX_MODEL_MEGABYTES = 4;

    private final File folder;

    Run() throws IOException {
        folder = Files.createTempDirectory("subobserver").toFile();
    }

    /** A file of the folder, which subobs knows by its bare name. */
    File file(String name) {
        return new File(folder, name);
    }

    /** Runs subobs, and gives YES or NO. Every other end is an exception with a message for the user. */
    int execute(List<String> arguments) throws IOException {
        Installation installation = Installation.find();
        long limit = installation.timeLimitSeconds();
        int status = Wait.forExit(start(installation.program(), arguments), limit);
        if (status != YES && status != NO) {
            throw new IOException(warnings().isEmpty() ? "subobs ended with status " + status + "." : warnings());
        }
        return status;
    }

    private Process start(String program, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(arguments);
        command.add(0, program);
        // Files, since a pipe that fills up would stall the program.
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder)
                .redirectOutput(file("stdout"))
                .redirectError(file("stderr"));
        try {
            return builder.start();
        } catch (IOException e) {
            throw new IOException("Cannot start " + program + ".\n"
                    + "If it has moved, run `subobs plugin install` on IDES's folder again.", e);
        }
    }

    /** Refuses a model that would freeze IDES. */
    static void checkSize(File model) throws IOException {
        if (model.length() > MAX_MODEL_MEGABYTES << 20) {
            throw new IOException("The model is larger than " + MAX_MODEL_MEGABYTES + " MB, and IDES would stand "
                    + "still for a long time to open it.\nWork on it with subobs from the command line.");
        }
    }

    /** What subobs printed as its results. */
    String results() throws IOException {
        return read("stdout");
    }

    /** What subobs printed as warnings and errors. */
    String warnings() throws IOException {
        return read("stderr");
    }

    private String read(String name) throws IOException {
        return new String(Files.readAllBytes(file(name).toPath()), StandardCharsets.UTF_8).trim();
    }

    @Override
    public void close() {
        File[] files = folder.listFiles();
        for (File file : files == null ? new File[0] : files) {
            file.delete();
        }
        folder.delete();
    }
}
