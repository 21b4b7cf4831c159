package polyrun;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Enumeration;
import java.util.List;

/** Loads annotation processors and plug-ins, and reports what it asks of the folders on their path. */
final class ProcessorLoader extends URLClassLoader {
    private final List<File> entries;
    private final Report report;

    ProcessorLoader(URLClassLoader usual, List<File> entries, Report report) {
        super(usual.getURLs(), usual.getParent());
        this.entries = entries;
        this.report = report;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        report.addInFolders(entries, name.replace('.', '/') + ".class");
        return super.findClass(name);
    }

    @Override
    public URL findResource(String name) {
        report.addInFolders(entries, name);
        return super.findResource(name);
    }

    @Override
    public Enumeration<URL> findResources(String name) throws IOException {
        report.addInFolders(entries, name);
        return super.findResources(name);
    }
}
