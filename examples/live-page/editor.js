// The editor: CodeMirror, with marks at the compiler's messages.
import { indentWithTab } from '@codemirror/commands';
import { cpp } from '@codemirror/lang-cpp';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { oneDark } from '@codemirror/theme-one-dark';
import { keymap } from '@codemirror/view';
import { basicSetup, EditorView } from 'codemirror';

export function createEditor(parent, source, onEdit) {
  const view = new EditorView({
    parent,
    doc: source,
    extensions: [
      basicSetup,
      keymap.of([indentWithTab]),
      cpp(),
      oneDark,
      lintGutter(),
      EditorView.contentAttributes.of({ 'aria-label': 'OpenCL C source' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onEdit(state.doc.toString())),
    ],
  });

  /** A mark covers the word at the message's place, or else one character. */
  function markOf({ severity, message, line, column }) {
    const { from: start, to: end } = view.state.doc.line(Math.min(line, view.state.doc.lines));
    const from = Math.min(start + column - 1, end);
    const to = Math.max(view.state.wordAt(from)?.to ?? 0, Math.min(from + 1, end));
    return { from, to, message, severity: severity === 'note' ? 'info' : severity };
  }

  return {
    replace: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    mark: (diagnostics) =>
      view.dispatch(setDiagnostics(view.state, diagnostics.filter(({ line }) => line).map(markOf))),
  };
}
