package ides.api.core;

import ides.api.plugin.io.IOSubsytem;
import java.awt.Frame;

public abstract class Hub {
    public static native void displayAlert(String text);

    public static native IOSubsytem getIOSubsystem();

    public static native Frame getMainWindow();
}
