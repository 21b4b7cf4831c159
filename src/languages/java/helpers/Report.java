package polyrun;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.LinkedHashSet;
import java.util.Set;

/** What polyrun is told: entries of the form KIND=VALUE, with zero bytes between them. */
final class Report {
    private final Set<String> entries = new LinkedHashSet<>();

    void add(String kind, String value) {
        entries.add(kind + "=" + value);
    }

    void write() throws IOException {
        Files.write(Paths.get(".polyrun/report"), String.join("\0", entries).getBytes(StandardCharsets.UTF_8));
    }
}
