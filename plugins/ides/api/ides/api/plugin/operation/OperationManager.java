package ides.api.plugin.operation;

public abstract class OperationManager {
    public static native OperationManager instance();

    public abstract void register(Operation operation);
}
