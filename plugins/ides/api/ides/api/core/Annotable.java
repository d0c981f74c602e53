package ides.api.core;

public interface Annotable {
    void removeAnnotation(String key);
}
