package subobserver.ides;

import java.io.IOException;
import java.io.Reader;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Properties;

/** What `subobs plugin install` recorded in IDES's folder. */
final class Installation {
    /** It is not in plugins/, where IDES takes every file for a plugin. */
    private static final String FILE = "subobserver.properties";

    private final Properties properties = new Properties();

    private Installation() {}

    /** Reads it afresh, so that installing again takes effect without a restart. */
    static Installation find() {
        Installation installation = new Installation();
        try (Reader reader = Files.newBufferedReader(jar().getParent().resolveSibling(FILE))) {
            installation.properties.load(reader);
        } catch (IOException | URISyntaxException | IllegalArgumentException unreadable) {
            // Running anything then says how to mend it.
        }
        return installation;
    }

    private static Path jar() throws URISyntaxException {
        return Paths.get(Installation.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    String program() {
        return properties.getProperty("program", "subobs");
    }

    String version() {
        return properties.getProperty("version", "unknown");
    }

    long timeLimitSeconds() throws IOException {
        String seconds = properties.getProperty("time-limit", "120").trim();
        try {
            return Long.parseLong(seconds);
        } catch (NumberFormatException e) {
            throw new IOException("The time-limit in " + FILE + " is not a number of seconds: " + seconds, e);
        }
    }
}
