package polyrun;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.nio.file.Files;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;

/** Runs a compiled script in a class loader that finds what that of `java FILE` finds. */
public final class ScriptLoader extends ClassLoader {
    private final File classes = new File(System.getProperty("java.class.path").split(File.pathSeparator)[0]);
    private final ProtectionDomain domain;
    /** Null on a JDK whose `java FILE` has no source root. */
    private final File root;
    private LateCompiler compiler;

    private ScriptLoader(String mainClass) throws IOException {
        File script = new File(System.getProperty("jdk.launcher.sourcefile"));
        domain = new ProtectionDomain(new CodeSource(script.toURI().toURL(), (CodeSigner[]) null), null, this, null);
        boolean isMultiFile = Double.parseDouble(System.getProperty("java.specification.version")) >= 22;
        root = isMultiFile ? sourceRoot(script.getParentFile(), mainClass) : null;
    }

    private static File sourceRoot(File folder, String mainClass) {
        String[] names = mainClass.split("\\.");
        File root = folder;
        for (int i = names.length - 2; i >= 0; i--) {
            if (!root.getName().equals(names[i])) return folder;
            root = root.getParentFile();
        }
        return root;
    }

    public static void main(String[] words) throws Throwable {
        ScriptLoader loader = new ScriptLoader(words[0]);
        Thread.currentThread().setContextClassLoader(loader);
        Class<?> type = Class.forName(words[0], false, loader);
        Method main = findMain(type, String[].class);
        if (main == null) main = findMain(type);
        if (main == null) {
            System.err.println("error: " + words[0] + " has no main method");
            System.exit(1);
        }
        Object[] arguments = {Arrays.copyOfRange(words, 1, words.length)};
        try {
            Object instance = Modifier.isStatic(main.getModifiers()) ? null : instantiate(type);
            main.setAccessible(true);
            main.invoke(instance, Arrays.copyOf(arguments, main.getParameterCount()));
        } catch (InvocationTargetException wrapper) {
            throw withoutFrames(wrapper.getCause(), wrapper.getStackTrace().length);
        }
    }

    private static Method findMain(Class<?> type, Class<?>... parameters) {
        List<Method> methods = new ArrayList<>();
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            methods.addAll(Arrays.asList(each.getDeclaredMethods()));
        }
        methods.addAll(Arrays.asList(type.getMethods()));
        for (Method method : methods) {
            boolean isCallable = !Modifier.isPrivate(method.getModifiers()) && method.getReturnType() == void.class;
            boolean isMain = method.getName().equals("main") && Arrays.equals(method.getParameterTypes(), parameters);
            if (isCallable && isMain) return method;
        }
        return null;
    }

    private static Object instantiate(Class<?> type) throws ReflectiveOperationException {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    /** Drops the frames below the script's own. */
    private static Throwable withoutFrames(Throwable error, int count) {
        StackTraceElement[] frames = error.getStackTrace();
        boolean endsHere = frames.length > count
                && frames[frames.length - 1].getClassName().equals(ScriptLoader.class.getName());
        if (endsHere) error.setStackTrace(Arrays.copyOf(frames, frames.length - count));
        return error;
    }

    /** The script's own classes come before those of the class path. */
    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) return loaded;
        byte[] bytes = name.startsWith("java.") || name.contains("/") ? null : bytesOf(name);
        return bytes == null ? getParent().loadClass(name) : defineClass(name, bytes, 0, bytes.length, domain);
    }

    private byte[] bytesOf(String name) {
        String path = name.replace('.', '/');
        try {
            File compiled = new File(classes, path + ".class");
            if (compiled.isFile()) return Files.readAllBytes(compiled.toPath());
            if (compiler != null && compiler.get(name) != null) return compiler.get(name);
            File source = sourceOf(path);
            if (source == null) return null;
            if (compiler == null) compiler = new LateCompiler(root);
            compiler.compile(source);
            return compiler.get(name);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** A nested class is in the file of the class around it. */
    private File sourceOf(String path) {
        if (root == null) return null;
        for (int end = path.length(); end > 0; end = path.lastIndexOf('$', end - 1)) {
            File source = new File(root, path.substring(0, end) + ".java");
            if (source.isFile()) return source;
        }
        return null;
    }

    @Override
    public URL getResource(String name) {
        URL own = findResource(name);
        return own != null ? own : getParent().getResource(name);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(getParent().getResources(name));
        URL own = findResource(name);
        if (own != null) found.add(0, own);
        return Collections.enumeration(found);
    }

    @Override
    protected URL findResource(String name) {
        if (root == null || name.startsWith("/") || Arrays.asList(name.split("/")).contains("..")) return null;
        File file = new File(root, name);
        if (!file.exists() || new File(classes, name).isFile()) return null;
        try {
            return file.toPath().toUri().toURL();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
