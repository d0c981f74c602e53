package ides.api.plugin;

public interface Plugin {
    String getCredits();

    String getDescription();

    String getLicense();

    String getName();

    String getVersion();

    void initialize();

    void unload();
}
