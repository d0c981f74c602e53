package ides.api.plugin.io;

import ides.api.plugin.model.DESModel;
import java.io.File;
import java.io.IOException;

public interface IOSubsytem {
    DESModel load(File file) throws IOException;

    void save(DESModel model, File file) throws IOException;
}
