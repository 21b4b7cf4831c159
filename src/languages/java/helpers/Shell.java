import java.io.ByteArrayInputStream;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import jdk.jshell.tool.JavaShellToolBuilder;

/** Runs the files of a JShell script in this JVM, with the names that JBang gives such a script. */
final class PolyrunShell {
    private static final String START = String.join("\n",
            "import java.math.*;",
            "String[] args = (String[]) System.getProperties().remove(\"polyrun.args\");",
            "BufferedReader stdin = new BufferedReader(new InputStreamReader(System.in));",
            "java.util.stream.Stream<String> lines() { return stdin.lines(); }",
            "");

    public static void main(String[] args) throws Exception {
        System.getProperties().put("polyrun.args", args);
        Path start = temporary(START);
        List<String> words = new ArrayList<>(Arrays.asList(
                "--execution=local", "--feedback=silent", "--class-path", System.getProperty("java.class.path"),
                "--startup=DEFAULT", "--startup=PRINTING", "--startup=" + start));
        if (java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments().contains("--enable-preview")) {
            words.add("--enable-preview");
        }
        File folder = new File(System.getenv("POLYRUN_BUILD_DIR"), ".snippets");
        for (int index = 0; new File(folder, index + ".jsh").exists(); index++) {
            words.add(new File(folder, index + ".jsh").getPath());
        }
        words.add(temporary("/exit\n").toString());
        // JShell's own messages go to standard error, and it reads no commands from standard input.
        int status = JavaShellToolBuilder.builder()
                .in(new ByteArrayInputStream(new byte[0]), System.in)
                .out(System.err, System.err, System.out)
                .persistence(new HashMap<String, String>())
                .start(words.toArray(new String[0]));
        System.exit(status);
    }

    private static Path temporary(String text) throws Exception {
        Path file = Files.write(Files.createTempFile("polyrun", ".jsh"), text.getBytes(StandardCharsets.UTF_8));
        file.toFile().deleteOnExit();
        return file;
    }
}
