package polyrun;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles a source that a running script asks for by name. It stays in memory, so it is never out of date. */
final class LateCompiler {
    private static final String SHARED_OPTION =
            "--(add-exports|add-modules|limit-modules|module-path|upgrade-module-path|patch-module)=.*";
    /** What `java FILE` exits with. */
    private static final int FAILED = 2;

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final StandardJavaFileManager files = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8);
    private final Map<String, ByteArrayOutputStream> compiled = new HashMap<>();

    LateCompiler(File root) throws IOException {
        files.setLocation(StandardLocation.SOURCE_PATH, Collections.singletonList(root));
    }

    byte[] get(String name) {
        return compiled.containsKey(name) ? compiled.get(name).toByteArray() : null;
    }

    void compile(File source) {
        JavaFileManager inMemory = new ForwardingJavaFileManager<JavaFileManager>(files) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(new File(name).toURI(), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        compiled.put(name, new ByteArrayOutputStream());
                        return compiled.get(name);
                    }
                };
            }
        };
        if (!javac.getTask(null, inMemory, null, options(), null, files.getJavaFileObjects(source)).call()) {
            System.exit(FAILED);
        }
    }

    private static List<String> options() {
        List<String> options = new ArrayList<>(Arrays.asList("-proc:none", "-implicit:none", "-Xprefer:source"));
        for (String word : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
            if (word.matches(SHARED_OPTION) && !word.matches(".*ALL-(DEFAULT|SYSTEM).*")) options.add(word);
            if (word.equals("--enable-preview")) {
                options.addAll(Arrays.asList(word, "-source", System.getProperty("java.specification.version")));
            }
        }
        return options;
    }
}
