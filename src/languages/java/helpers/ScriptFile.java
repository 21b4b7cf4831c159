package polyrun;

import java.io.File;
import java.net.URI;
import javax.lang.model.SourceVersion;
import javax.tools.ForwardingJavaFileObject;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;

/** The saved copy of the script, which may declare public classes of any names. */
final class ScriptFile extends ForwardingJavaFileObject<JavaFileObject> {
    private final URI uri;

    ScriptFile(StandardJavaFileManager files, String saved, String name) {
        super(files.getJavaFileObjects(saved).iterator().next());
        uri = new File(name).toURI();
    }

    /** javac takes the name in stack traces, and that of a compact file's class, from here. */
    @Override
    public URI toUri() {
        return uri;
    }

    @Override
    public Kind getKind() {
        return Kind.SOURCE;
    }

    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
        return kind == Kind.SOURCE && SourceVersion.isIdentifier(simpleName);
    }
}
