package ides.api.plugin.operation;

import java.util.List;

public interface Operation {
    String getDescription();

    String[] getDescriptionOfInputs();

    String[] getDescriptionOfOutputs();

    String getName();

    int getNumberOfInputs();

    int getNumberOfOutputs();

    Class<?>[] getTypeOfInputs();

    Class<?>[] getTypeOfOutputs();

    List<String> getWarnings();

    Object[] perform(Object[] inputs);
}
