package subobserver.ides;

import ides.api.core.Hub;
import ides.api.plugin.model.DESModel;
import java.awt.BorderLayout;
import java.awt.Dimension;
import java.awt.FlowLayout;
import java.awt.Font;
import java.awt.GraphicsConfiguration;
import java.awt.Insets;
import java.awt.Rectangle;
import java.awt.event.KeyEvent;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import javax.swing.BorderFactory;
import javax.swing.JButton;
import javax.swing.JCheckBox;
import javax.swing.JComponent;
import javax.swing.JDialog;
import javax.swing.JFileChooser;
import javax.swing.JLabel;
import javax.swing.JOptionPane;
import javax.swing.JPanel;
import javax.swing.JSplitPane;
import javax.swing.KeyStroke;
import javax.swing.WindowConstants;
import javax.swing.filechooser.FileNameExtensionFilter;

/** Operations > Opacity: states a whole problem, and has subobs answer it. It is modal, so no model changes meanwhile. */
final class ProblemDialog {
    static final String SHORT_NAMES = "Short state names";
    private static final String FORM = "form";
    private static final String RESULT = "Supervisor";
    /** Where IDES's own file dialogs open. */
    private static final String LAST_FOLDER = "lastUsedPath";

    private final JDialog dialog = new JDialog(Hub.getMainWindow(), "Opacity", true);
    private final JLabel headline = Fields.showAsText(new JLabel());
    private final Details details = new Details("");
    private final Memory memory = new Memory(this::withdrawAnswer);
    private final Fields fields = new Fields(memory);
    private final ProblemFields problem = new ProblemFields(memory, failure -> tell(Answer.ofFailure(failure)));
    private final JCheckBox shortNames = fields.flag(SHORT_NAMES, "short-names", true);

    void show() {
        headline.getAccessibleContext().setAccessibleDescription("Answer");
        headline.setFont(headline.getFont().deriveFont(Font.BOLD, headline.getFont().getSize2D() * 1.15f));
        shortNames.setToolTipText("The key to the names is in the supervisor's annotation");
        withdrawAnswer();

        JPanel question = Fields.stack(null, problem.build(), actions());
        JPanel answer = Fields.stack(headline, details.pane, null);
        question.setBorder(BorderFactory.createEmptyBorder(0, 0, Fields.GAP, 0));
        answer.setBorder(BorderFactory.createEmptyBorder(Fields.GAP, 2, 0, 2));
        // A long headline must not widen the dialog.
        headline.setPreferredSize(new Dimension(0, headline.getPreferredSize().height));
        JSplitPane content = new JSplitPane(JSplitPane.VERTICAL_SPLIT, true, question, answer);
        content.setResizeWeight(0.5);
        content.setBorder(BorderFactory.createEmptyBorder(Fields.GAP, Fields.GAP, Fields.GAP, Fields.GAP));

        dialog.setContentPane(content);
        dialog.setDefaultCloseOperation(WindowConstants.DISPOSE_ON_CLOSE);
        dialog.getRootPane().registerKeyboardAction(press -> dialog.dispose(),
                KeyStroke.getKeyStroke(KeyEvent.VK_ESCAPE, 0), JComponent.WHEN_IN_FOCUSED_WINDOW);
        dialog.pack();
        placeInCorner();
        dialog.setVisible(true);
    }

    /** At the bottom right of IDES's screen, since a result opens at the top left of its canvas. */
    private void placeInCorner() {
        GraphicsConfiguration display = dialog.getOwner().getGraphicsConfiguration();
        Rectangle screen = display.getBounds();
        Insets taken = dialog.getToolkit().getScreenInsets(display);
        int width = Math.min(dialog.getWidth(), screen.width - taken.left - taken.right);
        int height = Math.min(dialog.getHeight(), screen.height - taken.top - taken.bottom);
        dialog.setBounds(screen.x + screen.width - taken.right - width,
                screen.y + screen.height - taken.bottom - height, width, height);
    }

    private JComponent actions() {
        JPanel result = new JPanel(new FlowLayout(FlowLayout.LEADING, Fields.GAP, 0));
        result.add(Fields.labelled("Supervisor", fields.forms(FORM)));
        result.add(shortNames);
        JPanel buttons = new JPanel(new FlowLayout(FlowLayout.TRAILING, Fields.GAP, 0));
        buttons.add(button("Check", KeyEvent.VK_C, this::check));
        buttons.add(button("Synthesize", KeyEvent.VK_S, this::synthesize));
        buttons.add(button("Save problem…", KeyEvent.VK_P, this::save));
        JButton close = new JButton("Close");
        close.addActionListener(click -> dialog.dispose());
        buttons.add(close);
        JPanel row = new JPanel(new BorderLayout());
        row.add(result);
        row.add(buttons, BorderLayout.LINE_END);
        return row;
    }

    /** Its action gives null if there is nothing new to say. */
    private JButton button(String label, int mnemonic, Callable<Answer> action) {
        JButton button = new JButton(label);
        button.setMnemonic(mnemonic);
        button.addActionListener(click -> {
            try {
                Answer answer = action.call();
                if (answer != null) {
                    tell(answer);
                }
            } catch (Exception failure) {
                tell(Answer.ofFailure(failure));
            }
        });
        return button;
    }

    private void tell(Answer answer) {
        headline.setEnabled(true);
        headline.setText(answer.headline);
        details.show(answer.details);
    }

    /** An old verdict beside changed fields would pass for theirs. */
    private void withdrawAnswer() {
        tell(new Answer("State the problem above, and press Check or Synthesize.", ""));
        headline.setEnabled(false);
    }

    private Answer check() throws IOException {
        try (Run run = new Run(Wording.OF_DIALOG)) {
            boolean allHold = ask(run, "verify", Collections.emptyList()) == Run.YES;
            boolean isOnlyOpacity = !problem.hasSpecification() && !problem.isNonblocking();
            return Answer.of(run, isOnlyOpacity ? Text.firstLine(run.answer()) : verdicts(allHold));
        }
    }

    /** "Opaque" alone would hide that another property fails. A run gives words or data, so this may take another. */
    private String verdicts(boolean allHold) throws IOException {
        try (Run run = new Run(Wording.OF_DIALOG)) {
            Object verdict = allHold || ask(run, "verify", Arrays.asList("--json")) == Run.YES ? null : run.data();
            Predicate<String> fails = key -> Boolean.FALSE.equals(Json.get(verdict, key));
            return (fails.test("opaque") ? "Not opaque." : "Opaque.")
                    + (!problem.hasSpecification() ? ""
                            : fails.test("within_spec") ? " Outside the specification." : " Within the specification.")
                    + (!problem.isNonblocking() ? "" : fails.test("nonblocking") ? " Blocking." : " Nonblocking.");
        }
    }

    private Answer synthesize() throws IOException {
        try (Run run = new Run(Wording.OF_DIALOG)) {
            if (ask(run, "synth", form().flags(shortNames.isSelected(), RESULT)) == Run.YES) {
                try {
                    open(run);
                } catch (IOException failure) {
                    String advice = form() == Form.FULL ? "“" + Form.REDUCED + "” may give one that opens." : "";
                    throw new IOException(Text.paragraphs(Text.of(failure), advice, run.answer()), failure);
                }
            }
            return Answer.of(run, Text.firstLine(run.answer()));
        }
    }

    private int ask(Run run, String command, List<String> flags) throws IOException {
        problem.problem().write(run.file(ProblemFile.NAME), ProblemFile.MODELS, Collections.emptyList());
        List<String> arguments = new ArrayList<>(Arrays.asList(command, "--problem", ProblemFile.NAME));
        arguments.addAll(flags);
        return run.executeWithoutLimit(arguments);
    }

    /** Opens all the supervisors or none, since modular ones are safe only together. */
    private void open(Run run) throws IOException {
        File[] files = form() == Form.MODULAR
                ? run.file(RESULT).listFiles()
                : new File[] {run.file(RESULT + OpenModel.EXTENSION)};
        Arrays.sort(files);
        Run.checkSize(files);
        List<DESModel> supervisors = new ArrayList<>();
        for (File file : files) {
            supervisors.add(run.load(file));
        }
        for (DESModel supervisor : supervisors) {
            Hub.getWorkspace().addModel(supervisor);
            Hub.getWorkspace().setActiveModel(supervisor.getName());
        }
        problem.listResults();
    }

    private Answer save() throws IOException {
        ProblemFile contents = problem.problem();
        JFileChooser chooser = new JFileChooser(Hub.getPersistentData().getProperty(LAST_FOLDER));
        chooser.setFileFilter(new FileNameExtensionFilter("Problem file (.toml)", "toml"));
        chooser.setSelectedFile(new File(chooser.getCurrentDirectory(), ProblemFile.NAME));
        if (chooser.showSaveDialog(dialog) != JFileChooser.APPROVE_OPTION) {
            return null;
        }
        File parent = chooser.getSelectedFile().getAbsoluteFile().getParentFile();
        String name = OpenModel.safeName(chooser.getSelectedFile().getName().replaceFirst("(?i)\\.toml$", ""));
        File file = new File(parent, name + ".toml");
        File models = new File(parent, name + " models");
        String question = "Replace " + file.getName() + ", and its models in the folder " + models.getName() + "?";
        if ((file.exists() || models.exists()) && JOptionPane.YES_OPTION
                != JOptionPane.showConfirmDialog(dialog, question, Windows.TITLE, JOptionPane.YES_NO_OPTION)) {
            return null;
        }

        String stated = " --problem \"" + file.getName() + "\"";
        List<String> commands = Arrays.asList("subobs verify" + stated,
                "subobs synth" + stated + " " + String.join(" ", form().flags(shortNames.isSelected(), RESULT)));
        try {
            contents.write(file, models.getName(), commands);
        } catch (FileSystemException failure) {
            // Its message is often no more than the path.
            String reason = failure.getReason() == null ? "" : ": " + failure.getReason();
            throw new IOException("Cannot write " + failure.getFile() + reason, failure);
        }
        return new Answer("Saved " + file, "Copies of its models are in " + models + ".\nIn " + parent
                + ", these commands give the answers of Check and Synthesize:\n\n" + String.join("\n", commands));
    }

    private Form form() {
        return memory.choice(FORM, Form.values());
    }
}
