package subobserver.ides;

import java.awt.Dimension;
import java.awt.GridBagConstraints;
import java.awt.GridBagLayout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.swing.JCheckBox;
import javax.swing.JComponent;
import javax.swing.JPanel;
import javax.swing.JTextField;

/** The fields that state a problem: its models, its secret, and who sees which events. */
final class ProblemFields {
    static final String SEES = "Adversary sees";
    static final String SEEN_AS = "Seen as one";
    static final String MISSES = "Supervisor misses";
    static final String NONBLOCKING = "Nonblocking";
    private static final String PLANT = "Plant";
    private static final String SPECIFICATION = "Specification";
    private static final String MASKS_EXAMPLE = "scan=scanP,scanO; door=in,out";
    /** In lines of text, so that it follows the size of the font. */
    private static final int HEIGHT = 22;

    private final Memory memory;
    private final Consumer<Exception> onFailure;
    private final TickTable<OpenModel> models = new TickTable<>();
    private final TickTable<Event> events = new TickTable<>();
    private final SecretFields secret;
    private final JCheckBox nonblocking;
    private final JTextField seenAs;

    /** Its ticks are kept with the components that have it, since other projects use the same names. */
    private final class Event {
        final String name;
        final List<OpenModel> owners = new ArrayList<>();

        Event(String name) {
            this.name = name;
        }

        boolean isObservable() {
            return owners.stream().anyMatch(owner -> !owner.unobservable.contains(name));
        }

        boolean isTicked(String column, boolean otherwise) {
            boolean differs = owners.stream().anyMatch(owner -> memory.flag(key(column, owner), otherwise) != otherwise);
            return differs != otherwise;
        }

        void tick(String column, boolean ticked, boolean otherwise) {
            owners.forEach(owner -> memory.put(key(column, owner), ticked, otherwise));
        }

        private String key(String column, OpenModel owner) {
            return Memory.key(column, owner.name, name);
        }
    }

    ProblemFields(Memory memory, Consumer<Exception> onFailure) {
        this.memory = memory;
        this.onFailure = onFailure;
        models.names("Open model", model -> model)
                .ticks(PLANT, model -> has(model, PLANT), (model, ticked) -> give(model, PLANT, ticked))
                .ticks(SPECIFICATION, model -> has(model, SPECIFICATION),
                        (model, ticked) -> give(model, SPECIFICATION, ticked));
        events.names("Event", event -> event.name)
                .ticks(SEES, ProblemFields::isSeen, (event, ticked) -> event.tick(SEES, ticked, event.isObservable()))
                .ticks(MISSES, ProblemFields::isMissed, (event, ticked) -> event.tick(MISSES, ticked, false));
        models.setRows(OpenModel.all(Collections.emptyList()));
        secret = new SecretFields(memory, models.rows());
        nonblocking = new Fields(memory).flag(NONBLOCKING, "nonblocking", false);
        nonblocking.setToolTipText("The plant can always go on to a state that it and the specifications mark");
        seenAs = new Fields(memory).text("sees-as", "Events that the adversary cannot tell apart: " + MASKS_EXAMPLE);
    }

    JComponent build() {
        JPanel panel = new JPanel(new GridBagLayout());
        addColumn(panel, 21, Fields.titled("Models", Fields.stack(null, models.build(), nonblocking)));
        addColumn(panel, 29, Fields.titled("Secret", secret.build()));
        addColumn(panel, 25, Fields.titled("Events", Fields.stack(null, events.build(), Fields.labelled(SEEN_AS, seenAs))));
        if (models.rows().size() == 1) {
            give(models.rows().get(0), PLANT, true);
        }
        showPlant();
        return panel;
    }

    /** The width is in the units of HEIGHT. */
    private static void addColumn(JPanel panel, int width, JComponent column) {
        int line = panel.getFontMetrics(panel.getFont()).getHeight();
        column.setPreferredSize(new Dimension(width * line, HEIGHT * line));
        column.setMinimumSize(new Dimension());
        GridBagConstraints place = new GridBagConstraints();
        place.fill = GridBagConstraints.BOTH;
        place.weightx = width;
        place.weighty = 1;
        panel.add(column, place);
    }

    /** A result does not take over the role of an earlier model of its name. */
    void listResults() {
        List<OpenModel> all = OpenModel.all(models.rows());
        all.subList(models.rows().size(), all.size()).forEach(result -> memory.put(roleKey(result), "", ""));
        models.setRows(all);
    }

    private static String roleKey(OpenModel model) {
        return Memory.key("role", model.name);
    }

    private boolean has(OpenModel model, String role) {
        return memory.text(roleKey(model), "").equals(role);
    }

    private void give(OpenModel model, String role, boolean ticked) {
        if (ticked != has(model, role)) {
            memory.put(roleKey(model), ticked ? role : "", "");
            showPlant();
        }
    }

    private List<OpenModel> those(String role) {
        return models.rows().stream().filter(model -> has(model, role)).collect(Collectors.toList());
    }

    private void showPlant() {
        try {
            readPlant();
        } catch (IOException | RuntimeException failure) {
            secret.setPlant(Collections.emptyList());
            events.setRows(Collections.emptyList());
            onFailure.accept(failure);
        }
    }

    /** Lists the states and events of the components. */
    private void readPlant() throws IOException {
        Map<String, Event> alphabet = new LinkedHashMap<>();
        for (OpenModel component : those(PLANT)) {
            component.readNames();
            component.events.forEach(name -> alphabet.computeIfAbsent(name, Event::new).owners.add(component));
        }
        secret.setPlant(those(PLANT));
        events.setRows(new ArrayList<>(alphabet.values()));
    }

    private static boolean isSeen(Event event) {
        return event.isTicked(SEES, event.isObservable());
    }

    private static boolean isMissed(Event event) {
        return event.isTicked(MISSES, false);
    }

    /** The problem as it stands. A field that is still to be filled in is an exception that names it. */
    ProblemFile problem() throws IOException {
        if (those(PLANT).isEmpty()) {
            throw new IOException("Tick the plant's components under “" + PLANT + "”.");
        }
        // A component whose names could not be read must not pass for one without events.
        readPlant();
        ProblemFile file = new ProblemFile();
        file.putModels("plant", those(PLANT));
        file.putModels("spec", those(SPECIFICATION));
        file.put("nonblocking", nonblocking.isSelected());
        secret.addTo(file);
        file.put("hidden", eventsThat(event -> !isSeen(event)));
        if (events.rows().stream().anyMatch(ProblemFields::isMissed)) {
            file.put("supervisor-blind", eventsThat(ProblemFields::isMissed));
        }
        if (!seenAs.getText().trim().isEmpty()) {
            file.put("sees-as", masks());
        }
        return file;
    }

    boolean hasSpecification() {
        return !those(SPECIFICATION).isEmpty();
    }

    boolean isNonblocking() {
        return nonblocking.isSelected();
    }

    /** As a table of TOML. A name that is repeated gathers its events, and subobs splits each list at its commas. */
    private String masks() throws IOException {
        Map<String, List<String>> masks = new LinkedHashMap<>();
        for (String mask : seenAs.getText().trim().split(";")) {
            String[] sides = mask.split("=", 2);
            if (sides.length < 2) {
                throw new IOException("“" + SEEN_AS + "” takes a name, = and events, as in " + MASKS_EXAMPLE);
            }
            masks.computeIfAbsent(sides[0].trim(), name -> new ArrayList<>()).add(sides[1].trim());
        }
        return masks.entrySet().stream().map(mask -> Toml.string(mask.getKey()) + " = " + Toml.list(mask.getValue()))
                .collect(Collectors.joining(", ", "{ ", " }"));
    }

    private String eventsThat(Predicate<Event> holds) {
        return Toml.list(events.rows().stream().filter(holds).map(event -> event.name).collect(Collectors.toList()));
    }
}
