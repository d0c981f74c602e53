package ides.api.plugin.io;

public abstract class IOPluginManager {
    public static native IOPluginManager instance();

    public abstract void registerExport(ImportExportPlugin format, Class<?> modelType);

    public abstract void registerImport(ImportExportPlugin format);
}
