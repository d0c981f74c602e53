package subobserver.ides;

import ides.api.core.Hub;
import ides.api.model.fsa.FSAModel;
import ides.api.plugin.model.DESEvent;
import ides.api.plugin.model.DESEventSet;
import ides.api.plugin.model.DESModel;
import ides.api.plugin.operation.Operation;
import java.awt.EventQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** An entry of the Operations dialog. IDES lets no input stay empty, so each task has two. */
final class OpacityOperation implements Operation {
    static final String SEES = "The adversary sees";
    static final String SECRET = "Secret states";
    private static final String PLANT = "Plant.xmd";
    private static final String PROBLEM = "problem.toml";
    private static final String RESULT = "result.xmd";
    private static final Object[] NO_OUTPUT = {};

    private final Task task;
    /** Whether the user gives the adversary's events and the secret. */
    private final boolean custom;
    private final List<String> warnings = new ArrayList<>();
    /** IDES shows the description of a Boolean output as the answer. */
    private String outputDescription;

    OpacityOperation(Task task, boolean custom) {
        this.task = task;
        this.custom = custom;
        outputDescription = task.outputName;
    }

    @Override
    public String getName() {
        return custom ? task.title + " (custom)" : task.title;
    }

    @Override
    public String getDescription() {
        return task.description + (custom
                ? " Pick the events that the adversary sees, and type the secret states, separated by commas."
                : " Marked states are secret, and the adversary misses the unobservable events.");
    }

    @Override
    public int getNumberOfInputs() {
        return custom ? 3 : 1;
    }

    @Override
    public Class<?>[] getTypeOfInputs() {
        return Arrays.copyOf(new Class<?>[] {FSAModel.class, DESEventSet.class, String.class}, getNumberOfInputs());
    }

    @Override
    public String[] getDescriptionOfInputs() {
        return Arrays.copyOf(new String[] {"Plant", SEES, SECRET}, getNumberOfInputs());
    }

    @Override
    public int getNumberOfOutputs() {
        return 1;
    }

    @Override
    public Class<?>[] getTypeOfOutputs() {
        return new Class<?>[] {task.outputType};
    }

    @Override
    public String[] getDescriptionOfOutputs() {
        return new String[] {outputDescription};
    }

    @Override
    public List<String> getWarnings() {
        return warnings;
    }

    @Override
    public Object[] perform(Object[] inputs) {
        warnings.clear();
        try (Run run = new Run(custom ? Wording.OF_CUSTOM_OPERATIONS : Wording.OF_OPERATIONS)) {
            int status = run.execute(prepare(run, inputs));
            if (task != Task.VERIFY && status == Run.NO) {
                throw new IOException(Text.paragraphs(run.answer(), run.warnings(), run.problem()));
            }
            warn(Text.paragraphs(run.warnings(), run.notes()));
            if (task == Task.VERIFY) {
                outputDescription = Text.forAlert(Text.paragraphs(run.answer(), run.problem()));
                return new Object[] {status == Run.YES};
            }
            return new Object[] {run.load(run.file(RESULT))};
        } catch (IOException | RuntimeException failure) {
            // Anything thrown from here would be shown as a stack trace.
            warn(Text.of(failure));
            return NO_OUTPUT;
        }
    }

    /** IDES cuts a long warning off, so that one gets an alert of our own. */
    private void warn(String text) {
        if (!Text.fitsWarning(text) && EventQueue.isDispatchThread()) {
            Windows.alert(text);
        } else if (!text.isEmpty()) {
            warnings.add(Text.forAlert(text));
        }
    }

    /** Writes the files that subobs reads, and gives its arguments. */
    private List<String> prepare(Run run, Object[] inputs) throws IOException {
        Hub.getIOSubsystem().save((DESModel) inputs[0], run.file(PLANT));
        List<String> arguments = new ArrayList<>(Arrays.asList(task.command, PLANT));
        if (custom) {
            // In a file, since Java garbles quotes and letters outside ASCII in arguments on some systems.
            Files.write(run.file(PROBLEM).toPath(), problem((DESEventSet) inputs[1], (String) inputs[2]));
            arguments.addAll(Arrays.asList("--problem", PROBLEM));
        }
        if (task != Task.VERIFY) {
            arguments.addAll(Arrays.asList("--letter-estimates", "-o", RESULT));
        }
        return arguments;
    }

    private static List<String> problem(DESEventSet seen, String secret) {
        List<String> events = seen.stream().map(DESEvent::getSymbol).collect(Collectors.toList());
        return Arrays.asList("adversary-sees = " + Toml.list(events), "secret = " + Toml.string(secret));
    }
}
