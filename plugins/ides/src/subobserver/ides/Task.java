package subobserver.ides;

import ides.api.model.fsa.FSAModel;

/** A command of subobs that is offered as an operation. */
enum Task {
    VERIFY("verify", "opacity check", Boolean.class, "Verdict",
            "Checks current-state opacity, and shows a shortest leak if there is one."),
    SYNTHESIZE("synth", "opacity sup", FSAModel.class, "Supervisor",
            "Computes the maximally permissive supervisor that enforces current-state opacity."),
    OBSERVE("observer", "opacity obs", FSAModel.class, "Observer",
            "Builds the adversary's observer, marked where the estimate reveals the secret.");

    final String command;
    /** Short, since IDES's list shows only some 15 characters. */
    final String title;
    final Class<?> outputType;
    final String outputName;
    final String description;

    Task(String command, String title, Class<?> outputType, String outputName, String description) {
        this.command = command;
        this.title = title;
        this.outputType = outputType;
        this.outputName = outputName;
        this.description = description;
    }
}
