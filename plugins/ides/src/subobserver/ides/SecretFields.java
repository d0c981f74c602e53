package subobserver.ides;

import java.awt.BorderLayout;
import java.awt.CardLayout;
import java.awt.Font;
import java.awt.GridLayout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import javax.swing.JComboBox;
import javax.swing.JComponent;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JSpinner;
import javax.swing.JTextField;

/** The part of the dialog that says what is secret, and under which notion. */
final class SecretFields {
    static final String NOTION = "Notion";
    static final String CONDITION = "Condition";
    static final String STARTS = "Starts in";
    static final String ENDS = "Ends in";
    private static final String WHEN = "Secret when";
    private static final String LANGUAGE = "Secret language";
    private static final String STATES_CARD = "states";
    private static final String LIST_HINT = "States of the whole plant, such as (0,1), (2,*)";

    private final Memory memory;
    private final JComboBox<Notion> notion;
    private final JSpinner k;
    private final JComboBox<Secrecy> secrecy;
    private final TickTable<State> states = new TickTable<>();
    private final JTextField condition;
    private final JLabel example = Fields.showAsText(new JLabel(" "));
    private final JTextField starts;
    private final JTextField ends;
    private final JComboBox<OpenModel> language;
    private final CardLayout layout = new CardLayout();
    private final JPanel cards = new JPanel(layout);
    private final JPanel steps;
    private List<OpenModel> plant = Collections.emptyList();

    private static final class State {
        final OpenModel component;
        final String name;

        State(OpenModel component, String name) {
            this.component = component;
            this.name = name;
        }

        String key() {
            return Memory.key("secret", component.name, name);
        }

        String condition() {
            return spelt(component.name) + "." + spelt(name);
        }
    }

    SecretFields(Memory memory, List<OpenModel> models) {
        this.memory = memory;
        Fields fields = new Fields(memory);
        notion = fields.choice("notion", Notion.values());
        k = fields.count("k");
        secrecy = fields.choice("secrecy", Secrecy.values());
        condition = fields.text("condition", "Component.state, A == B, A != B, with and, or, not and brackets");
        starts = fields.text("starts", LIST_HINT);
        ends = fields.text("ends", LIST_HINT);
        language = fields.choice("language", models.toArray(new OpenModel[0]));
        steps = Fields.labelled("K", k);
        states.names("Component", state -> state.component)
                .names("State", state -> state.name)
                .ticks("Secret", this::isTicked, (state, ticked) -> memory.put(state.key(), ticked, false));
        notion.addActionListener(change -> showWhatApplies());
        secrecy.addActionListener(change -> showWhatApplies());
    }

    JComponent build() {
        example.setFont(example.getFont().deriveFont(Font.PLAIN));
        JPanel typed = Fields.stack(null, Fields.labelled(CONDITION, condition), example);
        cards.add(Fields.stack(Fields.labelled(WHEN, secrecy), states.build(), typed), STATES_CARD);
        JPanel pair = new JPanel(new GridLayout(0, 1, 0, Fields.GAP));
        Arrays.asList(Fields.labelled(STARTS, starts), Fields.labelled(ENDS, ends), new JLabel(LIST_HINT))
                .forEach(pair::add);
        cards.add(Fields.stack(pair, null, null), Notion.INITIAL_FINAL.key);
        JPanel marked = Fields.stack(null, Fields.labelled(LANGUAGE, language),
                new JLabel("The strings that this model marks are secret."));
        cards.add(Fields.stack(marked, null, null), Notion.LANGUAGE.key);

        JPanel top = Fields.labelled(NOTION, notion);
        top.add(steps, BorderLayout.LINE_END);
        showWhatApplies();
        return Fields.stack(top, cards, null);
    }

    private void showWhatApplies() {
        layout.show(cards, notion().takesStates() ? STATES_CARD : notion().key);
        steps.setVisible(notion().takesK());
        states.setEnabled(secrecy().takesTicks());
        condition.setEnabled(secrecy() == Secrecy.CONDITION);
        example.setEnabled(condition.isEnabled());
    }

    void setPlant(List<OpenModel> components) {
        plant = components;
        List<State> rows = new ArrayList<>();
        plant.forEach(component -> component.states.forEach(name -> rows.add(new State(component, name))));
        states.setRows(rows);
        String same = plant.size() < 2 ? "" : ", or " + spelt(plant.get(0).name) + " == " + spelt(plant.get(1).name);
        example.setText(rows.isEmpty() ? " " : "as in " + rows.get(0).condition() + same);
    }

    /** Adds the secret to `file`, or says which field is still to be filled in. */
    void addTo(ProblemFile file) throws IOException {
        if (notion().takesStates() && secrecy() == Secrecy.NONE) {
            file.put("secret", Toml.string(""));
            return;
        }
        file.put("notion", Toml.string(notion().key));
        if (notion().takesK()) {
            file.put("k", k.getValue());
        }
        if (notion() == Notion.LANGUAGE) {
            file.putModels("secret-language", Collections.singletonList(chosen(language)));
        } else if (notion() == Notion.INITIAL_FINAL) {
            file.put("secret-pairs", "[" + Toml.list(Arrays.asList(typed(starts, STARTS), typed(ends, ENDS))) + "]");
        } else {
            file.put("secret-when", Toml.string(secrecy().takesTicks() ? ticked() : typed(condition, CONDITION)));
        }
    }

    /** The ticks as a condition. */
    private String ticked() throws IOException {
        boolean needsAll = secrecy() == Secrecy.ALL_TICKED;
        List<String> parts = new ArrayList<>();
        for (OpenModel component : plant) {
            List<String> own = states.rows().stream()
                    .filter(state -> state.component == component && isTicked(state))
                    .map(State::condition)
                    .collect(Collectors.toList());
            if (!own.isEmpty()) {
                String any = String.join(" or ", own);
                parts.add(needsAll && own.size() > 1 ? "(" + any + ")" : any);
            }
        }
        if (parts.isEmpty()) {
            throw new IOException("Tick a state under “Secret”, or choose another way under “" + WHEN + "”.");
        }
        return String.join(needsAll ? " and " : " or ", parts);
    }

    private boolean isTicked(State state) {
        return memory.flag(state.key(), false);
    }

    private static String typed(JTextField field, String label) throws IOException {
        if (field.getText().trim().isEmpty()) {
            throw new IOException("Fill in “" + label + "”.");
        }
        return field.getText().trim();
    }

    /** A name as a condition has to have it. */
    private static String spelt(String name) {
        boolean isPlain = name.matches("\\w+") && !name.matches("(?i)and|or|not");
        return isPlain ? name : "\"" + name.replace("\"", "\"\"") + "\"";
    }

    private Notion notion() {
        return chosen(notion);
    }

    private Secrecy secrecy() {
        return chosen(secrecy);
    }

    private static <T> T chosen(JComboBox<T> box) {
        return box.getItemAt(box.getSelectedIndex());
    }
}
