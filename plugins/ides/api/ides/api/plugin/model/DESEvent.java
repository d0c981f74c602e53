package ides.api.plugin.model;

public interface DESEvent {
    String getSymbol();
}
