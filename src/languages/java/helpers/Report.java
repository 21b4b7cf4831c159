package polyrun;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What polyrun is told: entries of the form KIND=VALUE, with zero bytes between them. */
final class Report {
    private final Set<String> entries = new LinkedHashSet<>();

    synchronized void add(String kind, String value) {
        entries.add(kind + "=" + value);
    }

    /** For a file that is read from whichever of these folders has it. Jars among them count whole. */
    void addInFolders(List<File> folders, String name) {
        for (File folder : folders) {
            if (folder.isDirectory()) add("path", folder + "/" + name);
        }
    }

    synchronized void write() throws IOException {
        Files.write(Paths.get(".polyrun/report"), String.join("\0", entries).getBytes(StandardCharsets.UTF_8));
    }
}
