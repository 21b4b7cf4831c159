package polyrun;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes the last words of the `java` command that runs the program. */
final class Start {
    /** A class file that can learn where it was loaded from has one of these among its constants. */
    private static final List<String> ASKS_FOR_ORIGIN = Arrays.asList("ProtectionDomain", "ClassLoader");
    /** The same for one that can ask for a class or a resource by its name, or have the JDK do so. */
    private static final List<String> LOADS_BY_NAME = Arrays.asList(
            "forName", "findClass", "getResource", "ServiceLoader", "ResourceBundle", "ObjectInputStream", "Provider",
            "java/beans/", "java/rmi/", "java/sql/", "java/util/random/", "javax/");

    static void write(Program program, boolean hasDependencies, String modulePath) throws IOException {
        List<String> words = new ArrayList<>();
        if (program.module != null) {
            String given = modulePath == null ? "" : File.pathSeparator + modulePath.replace(".caller/", "");
            words.add("--module-path=" + new File(Compile.CLASSES).getAbsolutePath() + given);
            words.add("--module=" + program.module + "/" + program.mainClass);
        } else {
            // Dependencies share the script's class loader, so that they can find its classes.
            if (!hasDependencies && needsOwnLoader(program)) words.add(installLoader());
            words.add(program.mainClass);
        }
        List<String> lines = new ArrayList<>();
        for (String word : words) lines.add(quote(word));
        Files.write(Paths.get(".polyrun/start"), lines, StandardCharsets.UTF_8);
    }

    /** A program that cannot tell the difference is started directly, which is faster. */
    private static boolean needsOwnLoader(Program program) throws IOException {
        List<String> signs = new ArrayList<>(ASKS_FOR_ORIGIN);
        if (Compile.JDK >= Compile.MULTI_FILE_JDK) {
            if (program.usesLibraries) return true;
            signs.addAll(LOADS_BY_NAME);
        }
        return mentions(new File(Compile.CLASSES), signs);
    }

    private static boolean mentions(File file, List<String> signs) throws IOException {
        if (file.isDirectory()) {
            for (File child : file.listFiles()) {
                if (mentions(child, signs)) return true;
            }
            return false;
        }
        String bytes = new String(Files.readAllBytes(file.toPath()), StandardCharsets.ISO_8859_1);
        for (String sign : signs) {
            if (bytes.contains(sign)) return true;
        }
        return false;
    }

    private static String installLoader() throws IOException {
        Path target = Files.createDirectories(Paths.get(Compile.CLASSES, "polyrun"));
        for (File file : new File(".polyrun/polyrun").listFiles()) {
            if (file.getName().startsWith("ScriptLoader") || file.getName().startsWith("LateCompiler")) {
                Files.copy(file.toPath(), target.resolve(file.getName()), StandardCopyOption.REPLACE_EXISTING);
            }
        }
        return "polyrun.ScriptLoader";
    }

    /** In a form that JSON and the argument files of `java` share. */
    private static String quote(String word) {
        String escaped = word.replace("\\", "\\\\").replace("\"", "\\\"");
        return '"' + escaped.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t") + '"';
    }
}
