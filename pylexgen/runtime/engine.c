/* The native engine of pylexgen: one more fast loop over a generated module's tables.
 *
 * It is the same for every lexer. Its main parts are:
 *
 *   Machine  a checked copy of the DFA, and the code that runs it;
 *   Token    the storage of a token, twin of TokenCore in tokens.py;
 *   Scan     the state and the loop of a scan, twin of Core in core.py.
 *
 * Whatever is rare, such as reading input, REJECT and errors, is written once, in
 * Python: the loop calls the scan's `step`. Python may set a scan's fields to anything
 * between any two calls, so no index is trusted before it has been checked.
 */

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <structmember.h>

/* Raise this, and ENGINE_VERSION in engine.py, whenever the two sides' contract changes. */
#define ENGINE_VERSION 1

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#elif defined(_MSC_VER)
#define INLINE static __forceinline
#else
#define INLINE static inline
#endif

#define END 1            /* the character class of the end of the input */
#define STRIDE 32        /* a longer failed run is left to the matcher, which notes it */
#define ASK (-1)         /* leave this match to the matcher */
#define STARVED (-2)     /* the window ends soon after the match starts, and too soon to tell */
#define GUESS (-2)       /* in a context: its states allow the true split, and maybe others */
#define CARRY 2          /* from an action: its match is the start of the next token */
#define MOST_CARRIED 4096
#define BREATH (1 << 22) /* how many characters are scanned between looks at signals */

/* Offsets come from the caller, so their sums must not be able to overflow. */
#define PLUS(a, b) ((Py_ssize_t)((size_t)(a) + (size_t)(b)))
#define MINUS(a, b) ((Py_ssize_t)((size_t)(a) - (size_t)(b)))

static PyObject *s_tables, *s_machine, *s_step, *s_catch, *s_conclude, *s_refuse, *s_initial;

static int
fail(PyObject *kind, const char *message)
{
    PyErr_SetString(kind, message);
    return -1;
}

/* ---------------------------------------------------------------------------------
 * Text: a str or a bytes object, read in place.
 */

typedef struct {
    const void *data;
    Py_ssize_t size;
    int width; /* bytes for each character: 1, 2 or 4 */
} Text;

#define CHAR_AT(data, width, at)                                                       \
    ((width) == 1   ? ((const Py_UCS1 *)(data))[at]                                    \
     : (width) == 2 ? ((const Py_UCS2 *)(data))[at]                                    \
                    : ((const Py_UCS4 *)(data))[at])

/* Calls a function with the width as a constant, so that each gets its own loop. */
#define FOR_WIDTH(width, function, ...)                                                \
    ((width) == 1   ? function(1, __VA_ARGS__)                                         \
     : (width) == 2 ? function(2, __VA_ARGS__)                                         \
                    : function(4, __VA_ARGS__))

static int
read_text(PyObject *object, int is_bytes, Text *text)
{
    if (is_bytes && PyBytes_Check(object)) {
        *text = (Text){PyBytes_AS_STRING(object), PyBytes_GET_SIZE(object), 1};
        return 0;
    }
    if (is_bytes || !PyUnicode_Check(object))
        return fail(PyExc_TypeError, is_bytes ? "this lexer reads bytes" : "this lexer reads str");
#if PY_VERSION_HEX < 0x030C0000
    if (PyUnicode_READY(object) < 0)
        return -1;
#endif
    *text = (Text){PyUnicode_DATA(object), PyUnicode_GET_LENGTH(object), (int)PyUnicode_KIND(object)};
    return 0;
}

/* The index of the first newline from `at` on, or else the size. */
static Py_ssize_t
find_newline(const Text *text, Py_ssize_t at)
{
    at = Py_MAX(at, 0);
    if (text->width == 1 && at < text->size) {
        const char *data = text->data, *found = memchr(data + at, '\n', (size_t)(text->size - at));
        return found ? found - data : text->size;
    }
    while (at < text->size && CHAR_AT(text->data, text->width, at) != '\n')
        at++;
    return Py_MIN(at, text->size);
}

/* ---------------------------------------------------------------------------------
 * Machine
 */

/* A state is the offset of its row in `moves`. A row's entry 0 is its verdict. */
#define LATENESS 3u /* how many characters ago the match ended */
#define CLOSED 4u   /* no character leads on from here */
#define CONTEXT 8u  /* the rule has trailing context */
#define RULE_OF(verdict) ((verdict) >> 4)

typedef struct {
    Py_ssize_t head, tail;           /* a length each, or -1 if it varies */
    uint32_t head_state, tail_state; /* if both vary: read the head, and the tail backwards */
    int may_lose;                    /* the tail is a lookahead, which does not count as length */
} Context;

#define RECENT_BITS 10

typedef struct {
    PyObject_HEAD
    uint32_t *moves;
    uint32_t *runners_up; /* for each state, the best verdict of any other rule */
    uint16_t *classes; /* of each code below `listed`; all others have `last_class` */
    Context *contexts;
    Py_ssize_t states, width, rules;
    Py_UCS4 listed;
    uint16_t last_class;
    int is_bytes, has_code, looks_behind;
    PyObject *starts; /* for each condition, bytes with a state for each previous class */
    PyObject *skipped, *symbols, *usual_jobs, *token_class, *unset;
    PyObject *recent[1 << RECENT_BITS]; /* short texts, by hash: see `short_text` */
} Machine;

INLINE uint32_t
class_at(const int width, const Machine *machine, const void *data, Py_ssize_t at)
{
    Py_UCS4 code = CHAR_AT(data, width, at);
    return width == 1 || code < machine->listed ? machine->classes[code] : machine->last_class;
}

typedef struct {
    uint32_t state, best; /* `best` is the last accepting state, or 0 */
    Py_ssize_t at, end;
} Run;

/* Runs the DFA until it would die or reaches `stop`. Notes no acceptance, for speed. */
INLINE Py_ssize_t
dash(const int width, const Machine *machine, const void *data, Py_ssize_t at, Py_ssize_t stop,
     uint32_t *reached)
{
    const uint32_t *moves = machine->moves;
    uint32_t state = *reached;
    while (at < stop) {
        const uint32_t *row = moves + state;
        uint32_t next = row[class_at(width, machine, data, at)];
        if (!next)
            break;
        at++;
        /* In a state that goes to itself, no look-up has to wait for the one before. */
        if (next == state)
            while (at < stop && row[class_at(width, machine, data, at)] == state)
                at++;
        state = next;
    }
    *reached = state;
    return at;
}

/* The same as Tables.walk. */
INLINE Run
walk(const int width, const Machine *machine, const void *data, Py_ssize_t at, Py_ssize_t stop,
     uint32_t state)
{
    Run run = {state, 0, at, 0};
    while (run.at < stop) {
        run.state = machine->moves[run.state + class_at(width, machine, data, run.at)];
        if (!run.state)
            break;
        run.at++;
        if (RULE_OF(machine->moves[run.state]))
            run.best = run.state, run.end = run.at;
    }
    return run;
}

/* Where the longest head of `r/s` ends, as in Splitting.cut; or -1 if that is too far, or only a guess. */
static Py_ssize_t
split_uneven(const Machine *machine, const Context *context, const Text *text, Py_ssize_t start,
             Py_ssize_t end)
{
    const uint32_t *moves = machine->moves;
    char is_head[256];
    uint32_t state = context->head_state;
    Py_ssize_t found = -1;
    if (end - start > (Py_ssize_t)sizeof is_head)
        return -1;
    for (Py_ssize_t at = start; at < end; at++) {
        state = moves[state + class_at(text->width, machine, text->data, at)];
        is_head[at - start] = RULE_OF(moves[state]) != 0;
    }
    for (state = context->tail_state; end > start && state; end--) {
        if (RULE_OF(moves[state]) && is_head[end - start - 1]) {
            if (context->head != GUESS)
                return end;
            if (found >= 0)
                return -1;
            found = end;
        }
        state = moves[state + class_at(text->width, machine, text->data, end - 1)];
    }
    if (context->head != GUESS)
        return start;
    return RULE_OF(moves[state]) && RULE_OF(moves[context->head_state]) ? -1 : found;
}

/* Whether another rule, accepted by `last`, may beat a match that is cut back to `end`: see Choosing.rank. */
static int
has_rival(const Machine *machine, const Text *text, uint32_t state, Py_ssize_t at, Py_ssize_t last,
          uint32_t rule, Py_ssize_t end)
{
    while (at < last) {
        uint32_t verdict;
        Py_ssize_t lead;
        state = machine->moves[state + (at < text->size ? class_at(text->width, machine, text->data, at) : END)];
        if (++at < end)
            continue;
        verdict = machine->moves[state];
        if (RULE_OF(verdict) == rule)
            verdict = machine->runners_up[state / (uint32_t)machine->width];
        lead = at - (Py_ssize_t)(verdict & LATENESS) - end;
        if (RULE_OF(verdict) && (lead > 0 || (lead == 0 && RULE_OF(verdict) < rule)))
            return 1;
    }
    return 0;
}

/* All that a match depends on. It is a copy, so it can be used without the GIL. */
typedef struct {
    Text text;
    const uint32_t *entries;
    Py_ssize_t origin, before, horizon, setback;
    char final;
} View;

/* The rest of `find_match`, for a run that did not simply die in an accepting state. */
static Py_ssize_t
find_hard_match(const Machine *machine, const View *view, uint32_t entry, uint32_t state,
                Py_ssize_t start, Py_ssize_t stop, Py_ssize_t *found_end)
{
    const Text *text = &view->text;
    Py_ssize_t end = *found_end, accepted_at;
    uint32_t verdict = machine->moves[state];
    if (end == stop && stop == text->size && view->final) {
        uint32_t last = machine->moves[machine->moves[state + END]];
        if (RULE_OF(last))
            verdict = last, end++;
    }
    else if (end == stop && !(verdict & CLOSED))
        return stop == text->size && end - start < 2 * STRIDE ? STARVED : ASK;
    if (!RULE_OF(verdict)) { /* back up */
        Run run = FOR_WIDTH(text->width, walk, machine, text->data, start, end, entry);
        if (end - (run.best ? run.end : start) > STRIDE)
            return ASK;
        verdict = machine->moves[run.best];
        end = run.best ? run.end : start + 1;
    }
    accepted_at = end;
    end -= verdict & LATENESS;
    if (end <= start || end > text->size)
        return ASK;
    if (verdict & CONTEXT) {
        const Context *context = machine->contexts + RULE_OF(verdict);
        Py_ssize_t whole = end - start;
        if (context->head >= 0)
            end = start + Py_MIN(context->head, whole);
        else if (context->tail >= 0)
            end -= Py_MIN(context->tail, whole);
        else
            end = split_uneven(machine, context, text, start, end);
        /* A long tail is work which no cursor shows, so let Python see signals. */
        if (end < 0 || start + whole - end > 8 * STRIDE)
            return ASK;
        if (context->may_lose &&
            (end == start || has_rival(machine, text, entry, start, accepted_at, RULE_OF(verdict), end)))
            return ASK;
    }
    *found_end = end;
    return RULE_OF(verdict);
}

/* The rule that matches at `start`, which is 0 if none does, or else ASK or STARVED. */
INLINE Py_ssize_t
find_match(const int width, const Machine *machine, const View *view, Py_ssize_t start, Py_ssize_t *end)
{
    const void *data = view->text.data;
    Py_ssize_t reach = BREATH, stop;
    uint32_t entry = view->entries[0], state, verdict;
    if (machine->looks_behind)
        entry = view->entries[start && start != view->origin ? class_at(width, machine, data, start - 1)
                                                             : (uint32_t)view->before];
    /* Where a long run has failed, look no further than twice the progress since. */
    if (start < view->horizon)
        reach = 2 * STRIDE + 2 * Py_MIN(Py_MAX(MINUS(start, view->setback), 0), BREATH);
    stop = Py_MIN(start + reach, view->text.size);
    state = entry;
    *end = dash(width, machine, data, start, stop, &state);
    verdict = machine->moves[state];
    if (RULE_OF(verdict) && !(verdict & (LATENESS | CONTEXT)) && start < *end && *end < stop)
        return RULE_OF(verdict);
    return find_hard_match(machine, view, entry, state, start, stop, end);
}

/* Reads `count` integers, each from `low` to `high`. */
static int
read_numbers(PyObject *sequence, Py_ssize_t count, Py_ssize_t low, Py_ssize_t high, Py_ssize_t *numbers)
{
    if (!(PyList_Check(sequence) || PyTuple_Check(sequence)) || PySequence_Fast_GET_SIZE(sequence) != count)
        return fail(PyExc_ValueError, "bad tables: a row has the wrong form");
    for (Py_ssize_t i = 0; i < count; i++) {
        numbers[i] = PyLong_AsSsize_t(PySequence_Fast_GET_ITEM(sequence, i));
        if (numbers[i] == -1 && PyErr_Occurred())
            return -1;
        if (numbers[i] < low || numbers[i] > high)
            return fail(PyExc_ValueError, "bad tables: a number is out of range");
    }
    return 0;
}

static int
read_classes(Machine *self, PyObject *runs)
{
    Py_ssize_t count = PyList_GET_SIZE(runs), total = self->is_bytes ? 0x100 : 0x110000, code = 0, run[2];
    self->classes = PyMem_New(uint16_t, (size_t)total); /* the pages beyond `listed` stay untouched */
    if (!self->classes)
        return PyErr_NoMemory(), -1;
    for (Py_ssize_t i = 0; i < count; i++) {
        if (read_numbers(PyList_GET_ITEM(runs, i), 2, 1, 0x110000, run) < 0)
            return -1;
        if (run[0] <= END || run[0] >= self->width || run[1] > total - code)
            return fail(PyExc_ValueError, "bad tables: a run of characters is out of range");
        self->last_class = (uint16_t)run[0];
        self->listed = (Py_UCS4)(i + 1 < count ? code + run[1] : Py_MAX(code, 0x100));
        for (Py_ssize_t at = code; at < (Py_ssize_t)self->listed && at < code + run[1]; at++)
            self->classes[at] = self->last_class;
        code += run[1];
    }
    return code == total ? 0 : fail(PyExc_ValueError, "bad tables: some characters have no class");
}

static int
read_contexts(Machine *self, PyObject *contexts, PyObject *looking_ahead)
{
    PyObject *key, *value;
    self->contexts = PyMem_Calloc((size_t)self->rules, sizeof(Context));
    if (!self->contexts)
        return PyErr_NoMemory(), -1;
    for (Py_ssize_t position = 0; PyDict_Next(contexts, &position, &key, &value);) {
        Py_ssize_t rule = PyLong_AsSsize_t(key), parts[4] = {0, 0, 0, 0};
        Py_ssize_t count = PyTuple_Check(value) && PyTuple_GET_SIZE(value) == 4 ? 4 : 2;
        if (PyErr_Occurred() || read_numbers(value, count, GUESS, PY_SSIZE_T_MAX, parts) < 0)
            return -1;
        if (rule < 1 || rule >= self->rules || Py_MIN(parts[2], parts[3]) < 0 ||
            Py_MAX(parts[2], parts[3]) >= self->states)
            return fail(PyExc_ValueError, "bad tables: a trailing context is out of range");
        self->contexts[rule] = (Context){parts[0], parts[1], (uint32_t)(parts[2] * self->width),
                                         (uint32_t)(parts[3] * self->width), 0};
    }
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(looking_ahead); i++) {
        Py_ssize_t rule = PyLong_AsSsize_t(PyTuple_GET_ITEM(looking_ahead, i));
        if (rule < 1 || rule >= self->rules)
            return PyErr_Occurred() ? -1 : fail(PyExc_ValueError, "bad tables: there is no such rule");
        self->contexts[rule].may_lose = 1;
    }
    return 0;
}

/* A state's rivals come with the best first. */
static int
read_rivals(Machine *self, PyObject *rivals)
{
    PyObject *key, *value;
    self->runners_up = PyMem_Calloc((size_t)self->states, sizeof(uint32_t));
    if (!self->runners_up)
        return PyErr_NoMemory(), -1;
    for (Py_ssize_t position = 0; PyDict_Next(rivals, &position, &key, &value);) {
        Py_ssize_t state = PyLong_AsSsize_t(key), rival[2];
        if (state < 1 || state >= self->states || !PyTuple_Check(value))
            return PyErr_Occurred() ? -1 : fail(PyExc_ValueError, "bad tables: a rival has no state");
        for (Py_ssize_t i = PyTuple_GET_SIZE(value); i--;) {
            if (read_numbers(PyTuple_GET_ITEM(value, i), 2, 0, Py_MAX(self->rules - 1, 2), rival) < 0)
                return -1;
            if (rival[0] != RULE_OF(self->moves[state * self->width]))
                self->runners_up[state] = (uint32_t)rival[0] << 4 | ((uint32_t)rival[1] & LATENESS);
        }
    }
    return 0;
}

static int
read_moves(Machine *self, PyObject *moves, PyObject *late, Py_ssize_t *numbers)
{
    PyObject *key, *value;
    self->moves = PyMem_New(uint32_t, (size_t)(self->states * self->width));
    if (!self->moves)
        return PyErr_NoMemory(), -1;
    for (Py_ssize_t state = 0; state < self->states; state++) {
        uint32_t *row = self->moves + state * self->width, onward = 0;
        const Context *context;
        if (read_numbers(PyList_GET_ITEM(moves, state), self->width, 0, state ? PY_SSIZE_T_MAX : 0, numbers) < 0)
            return -1;
        for (Py_ssize_t i = 0; i < self->width; i++) {
            if (numbers[i] >= (i ? self->states : self->rules))
                return fail(PyExc_ValueError, "bad tables: there is no such state or rule");
            if (i)
                onward |= row[i] = (uint32_t)(numbers[i] * self->width);
        }
        context = self->contexts + numbers[0];
        row[0] = (uint32_t)numbers[0] << 4 | (onward ? 0 : CLOSED) | (context->head || context->tail ? CONTEXT : 0);
    }
    for (Py_ssize_t position = 0; PyDict_Next(late, &position, &key, &value);) {
        Py_ssize_t state = PyLong_AsSsize_t(key), lateness = PyErr_Occurred() ? 0 : PyLong_AsSsize_t(value);
        if (PyErr_Occurred())
            return -1;
        if (state < 1 || state >= self->states || lateness < 0 || lateness > 2)
            return fail(PyExc_ValueError, "bad tables: a late acceptance is out of range");
        self->moves[state * self->width] |= (uint32_t)lateness;
    }
    return 0;
}

static int
read_starts(Machine *self, PyObject *starts, Py_ssize_t *numbers)
{
    PyObject *key, *value;
    if (!(self->starts = PyDict_New()))
        return -1;
    for (Py_ssize_t position = 0; PyDict_Next(starts, &position, &key, &value);) {
        PyObject *row;
        int status;
        if (!PyUnicode_CheckExact(key))
            continue; /* an entry that only REJECT uses */
        if (read_numbers(value, self->width, 0, self->states - 1, numbers) < 0 ||
            !(row = PyBytes_FromStringAndSize(NULL, self->width * (Py_ssize_t)sizeof(uint32_t))))
            return -1;
        for (Py_ssize_t i = 0; i < self->width; i++) {
            ((uint32_t *)(void *)PyBytes_AS_STRING(row))[i] = (uint32_t)(numbers[i] * self->width);
            self->looks_behind |= numbers[i] != numbers[0];
        }
        status = PyDict_SetItem(self->starts, key, row);
        Py_DECREF(row);
        if (status < 0)
            return -1;
    }
    return 0;
}

static PyObject *
machine_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *moves, *runs, *starts, *contexts, *late, *rivals, *looking_ahead, *skipped, *symbols, *jobs;
    PyObject *token_class, *unset;
    Py_ssize_t *numbers = NULL;
    int is_bytes, has_code, status = -1;
    Machine *self;
    if (!PyArg_ParseTuple(args, "O!O!O!O!O!O!O!O!O!O!ppOO", &PyList_Type, &moves, &PyList_Type, &runs, &PyDict_Type,
                          &starts, &PyDict_Type, &contexts, &PyDict_Type, &late, &PyDict_Type, &rivals, &PyTuple_Type,
                          &looking_ahead, &PyTuple_Type, &skipped, &PyTuple_Type, &symbols, &PyTuple_Type, &jobs,
                          &is_bytes, &has_code, &token_class, &unset) ||
        !(self = (Machine *)type->tp_alloc(type, 0)))
        return NULL;
    self->is_bytes = is_bytes, self->has_code = has_code;
    self->skipped = Py_NewRef(skipped), self->symbols = Py_NewRef(symbols), self->usual_jobs = Py_NewRef(jobs);
    self->token_class = Py_NewRef(token_class), self->unset = Py_NewRef(unset);
    self->states = PyList_GET_SIZE(moves), self->rules = PyTuple_GET_SIZE(jobs);
    if (self->states && PyList_Check(PyList_GET_ITEM(moves, 0)))
        self->width = PyList_GET_SIZE(PyList_GET_ITEM(moves, 0));
    if (self->width <= END || self->width > UINT16_MAX || self->states > INT32_MAX / self->width ||
        self->rules < 1 || self->rules > INT32_MAX >> 4)
        fail(PyExc_ValueError, "bad tables: they are empty, or too large");
    else if (!(numbers = PyMem_New(Py_ssize_t, (size_t)self->width)))
        PyErr_NoMemory();
    else if (read_classes(self, runs) == 0 && read_contexts(self, contexts, looking_ahead) == 0 &&
             read_moves(self, moves, late, numbers) == 0 && read_rivals(self, rivals) == 0)
        status = read_starts(self, starts, numbers);
    PyMem_Free(numbers);
    if (status < 0)
        Py_CLEAR(self);
    return (PyObject *)self;
}

static int
machine_traverse(Machine *self, visitproc visit, void *arg)
{
    Py_VISIT(self->skipped);
    Py_VISIT(self->symbols);
    Py_VISIT(self->usual_jobs);
    Py_VISIT(self->token_class);
    Py_VISIT(self->unset);
    return 0;
}

static void
machine_dealloc(Machine *self)
{
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->starts);
    Py_XDECREF(self->skipped);
    Py_XDECREF(self->symbols);
    Py_XDECREF(self->usual_jobs);
    Py_XDECREF(self->token_class);
    Py_XDECREF(self->unset);
    for (size_t i = 0; i < Py_ARRAY_LENGTH(self->recent); i++)
        Py_XDECREF(self->recent[i]);
    PyMem_Free(self->moves);
    PyMem_Free(self->runners_up);
    PyMem_Free(self->classes);
    PyMem_Free(self->contexts);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *
machine_walk(Machine *self, PyObject *args)
{
    PyObject *object;
    Py_ssize_t at, stop, state;
    Text text;
    Run run;
    if (!PyArg_ParseTuple(args, "Onnn", &object, &at, &stop, &state) ||
        read_text(object, self->is_bytes, &text) < 0)
        return NULL;
    if (at < 0 || state < 0 || state >= self->states)
        return fail(PyExc_ValueError, "there is no such index or state"), NULL;
    run = FOR_WIDTH(text.width, walk, self, text.data, at, Py_MIN(stop, text.size), (uint32_t)(state * self->width));
    return Py_BuildValue("nnnn", (Py_ssize_t)run.state / self->width, run.at, (Py_ssize_t)run.best / self->width,
                         run.end);
}

static PyMethodDef machine_methods[] = {
    {"walk", (PyCFunction)machine_walk, METH_VARARGS, "Run the DFA over part of a text."},
    {NULL, NULL, 0, NULL},
};

static PyTypeObject MachineType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.Machine",
    .tp_doc = "A checked copy of a lexer's tables.",
    .tp_basicsize = sizeof(Machine),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = machine_new,
    .tp_traverse = (traverseproc)machine_traverse,
    .tp_dealloc = (destructor)machine_dealloc,
    .tp_methods = machine_methods,
};

/* ---------------------------------------------------------------------------------
 * Token
 *
 * The garbage collector is not told of a token while it holds only strings and
 * numbers, which makes a long list of them several times cheaper.
 */

typedef struct {
    PyObject_HEAD
    PyObject *type, *text, *value, *covered, *line, *filename;
    Py_ssize_t start, column;
} Token;

/* For a parser library's tokens, which know their lexer and take any attribute. */
typedef struct {
    Token token;
    PyObject *lexer, *dict;
} OpenToken;

static PyTypeObject TokenType, OpenTokenType;

INLINE void
track_for(Token *token, PyObject *held)
{
    if (held && PyType_IS_GC(Py_TYPE(held)) && !PyObject_GC_IsTracked((PyObject *)token))
        PyObject_GC_Track(token);
}

static int
token_setattro(Token *self, PyObject *name, PyObject *value)
{
    track_for(self, value);
    return PyObject_GenericSetAttr((PyObject *)self, name, value);
}

static int
token_traverse(Token *self, visitproc visit, void *arg)
{
    Py_VISIT(self->type);
    Py_VISIT(self->text);
    Py_VISIT(self->value);
    Py_VISIT(self->covered);
    Py_VISIT(self->line);
    Py_VISIT(self->filename);
    return 0;
}

static int
token_clear(Token *self)
{
    Py_CLEAR(self->type);
    Py_CLEAR(self->text);
    Py_CLEAR(self->value);
    Py_CLEAR(self->covered);
    Py_CLEAR(self->line);
    Py_CLEAR(self->filename);
    return 0;
}

static int
open_token_traverse(OpenToken *self, visitproc visit, void *arg)
{
    Py_VISIT(self->lexer);
    Py_VISIT(self->dict);
    return token_traverse(&self->token, visit, arg);
}

static int
open_token_clear(OpenToken *self)
{
    Py_CLEAR(self->lexer);
    Py_CLEAR(self->dict);
    return token_clear(&self->token);
}

static void
token_dealloc(Token *self)
{
    PyObject_GC_UnTrack(self);
    token_clear(self);
    Py_TYPE(self)->tp_free(self);
}

/* For a module's own class of tokens, which adds only methods. CPython's general way takes a tenth of
 * the time of `list(tokenize(text))`. The trashcan is for chains of tokens through their values.
 */
static void
plain_token_dealloc(Token *self)
{
    PyTypeObject *type = Py_TYPE(self);
    if (PyObject_GC_IsTracked((PyObject *)self)) {
        PyObject_GC_UnTrack(self);
        Py_TRASHCAN_BEGIN(self, plain_token_dealloc)
        plain_token_dealloc(self);
        Py_TRASHCAN_END
        return;
    }
    token_clear(self);
    type->tp_free(self);
    Py_DECREF(type);
}

static void
open_token_dealloc(OpenToken *self)
{
    PyObject_GC_UnTrack(self);
    open_token_clear(self);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *
token_put(Token *self, PyObject *args)
{
    PyObject *covered, *line, *filename;
    if (!PyArg_ParseTuple(args, "OnOnO", &covered, &self->start, &line, &self->column, &filename))
        return NULL;
    track_for(self, covered), track_for(self, line), track_for(self, filename);
    Py_XSETREF(self->covered, Py_NewRef(covered));
    Py_XSETREF(self->line, Py_NewRef(line));
    Py_XSETREF(self->filename, Py_NewRef(filename));
    Py_RETURN_NONE;
}

static PyObject *
token_cover(Token *self, PyObject *covered)
{
    track_for(self, covered);
    Py_XSETREF(self->covered, Py_NewRef(covered));
    Py_RETURN_NONE;
}

static PyObject *
token_end(Token *self, void *Py_UNUSED(closure))
{
    PyObject *covered = self->covered;
    Py_ssize_t size;
    if (!covered)
        return fail(PyExc_AttributeError, "end"), NULL;
    if (PyTuple_CheckExact(covered))
        return PySequence_GetItem(covered, 0);
    Py_INCREF(covered);
    size = PyObject_Size(covered);
    Py_DECREF(covered);
    return size < 0 ? NULL : PyLong_FromSsize_t(PLUS(self->start, size));
}

static PyMemberDef token_members[] = {
    {"type", T_OBJECT_EX, offsetof(Token, type), 0, NULL},
    {"text", T_OBJECT_EX, offsetof(Token, text), 0, NULL},
    {"value", T_OBJECT_EX, offsetof(Token, value), 0, NULL},
    {"_covered", T_OBJECT_EX, offsetof(Token, covered), READONLY, NULL},
    {"line", T_OBJECT_EX, offsetof(Token, line), READONLY, NULL},
    {"filename", T_OBJECT_EX, offsetof(Token, filename), READONLY, NULL},
    {"start", T_PYSSIZET, offsetof(Token, start), READONLY, NULL},
    {"column", T_PYSSIZET, offsetof(Token, column), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyGetSetDef token_getters[] = {
    {"end", (getter)token_end, NULL, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

static PyMethodDef token_methods[] = {
    {"_cover", (PyCFunction)token_cover, METH_O, NULL},
    {"_put", (PyCFunction)token_put, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyTypeObject TokenType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.Token",
    .tp_doc = "The storage of a token.",
    .tp_basicsize = sizeof(Token),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC,
    .tp_setattro = (setattrofunc)token_setattro,
    .tp_traverse = (traverseproc)token_traverse,
    .tp_clear = (inquiry)token_clear,
    .tp_dealloc = (destructor)token_dealloc,
    .tp_members = token_members,
    .tp_getset = token_getters,
    .tp_methods = token_methods,
};

static PyMemberDef open_token_members[] = {
    {"lexer", T_OBJECT_EX, offsetof(OpenToken, lexer), 0, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyGetSetDef open_token_getters[] = {
    {"__dict__", PyObject_GenericGetDict, PyObject_GenericSetDict, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

static PyTypeObject OpenTokenType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.OpenToken",
    .tp_doc = "The storage of a token that takes any attribute.",
    .tp_basicsize = sizeof(OpenToken),
    .tp_base = &TokenType,
    .tp_dictoffset = offsetof(OpenToken, dict),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC,
    .tp_traverse = (traverseproc)open_token_traverse,
    .tp_clear = (inquiry)open_token_clear,
    .tp_dealloc = (destructor)open_token_dealloc,
    .tp_members = open_token_members,
    .tp_getset = open_token_getters,
};

/* Reads another descriptor, but gives way to an instance's own attribute, as Derived does. */
typedef struct {
    PyObject_HEAD
    PyObject *field;
} Alias;

static PyObject *
alias_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *field;
    Alias *self;
    if (!PyArg_UnpackTuple(args, "Alias", 1, 1, &field))
        return NULL;
    if (!Py_IS_TYPE(field, &PyMemberDescr_Type) && !Py_IS_TYPE(field, &PyGetSetDescr_Type))
        return fail(PyExc_TypeError, "an alias stands for a field of a token"), NULL;
    if ((self = (Alias *)type->tp_alloc(type, 0)))
        self->field = Py_NewRef(field);
    return (PyObject *)self;
}

static PyObject *
alias_get(Alias *self, PyObject *instance, PyObject *owner)
{
    return Py_TYPE(self->field)->tp_descr_get(self->field, instance, owner);
}

static void
alias_dealloc(Alias *self)
{
    Py_XDECREF(self->field);
    Py_TYPE(self)->tp_free(self);
}

static PyTypeObject AliasType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.Alias",
    .tp_doc = "Another name for a field of a token, which can be assigned.",
    .tp_basicsize = sizeof(Alias),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = alias_new,
    .tp_descr_get = (descrgetfunc)alias_get,
    .tp_dealloc = (destructor)alias_dealloc,
};

/* ---------------------------------------------------------------------------------
 * Scan
 */

#define SPARES 3

typedef struct {
    PyObject_HEAD
    Machine *machine;
    View view;
    Py_ssize_t cursor, limit, base, line, margin, newline, mode, rule, begun, carried;
    Py_ssize_t known_line; /* the value of `line_object`, which a line's tokens share */
    char plain_end, keep_skipped, eventful, more, running, lent, is_open, is_ascii, is_due;
    unsigned turn;
    /* The first five are set through checks. The others may hold anything. */
    PyObject *text, *condition, *queue, *jobs, *token_class;
    PyObject *filename, *symbols, *owner, *actions, *yytext, *yylval, *match, *line_object;
    PyObject *spares[SPARES]; /* recent tokens, to use again if nobody has kept them */
} Scan;

#define FIRST_OBJECT offsetof(Scan, text)
#define OBJECT_COUNT ((sizeof(Scan) - FIRST_OBJECT) / sizeof(PyObject *))
#define CHECKED_COUNT 5
#define OBJECTS_OF(scan) ((PyObject **)(void *)((char *)(scan) + FIRST_OBJECT))

static int
refuse_field(void)
{
    return fail(PyExc_TypeError, "a field of the scan cannot take this value");
}

static int
set_text(Scan *self, PyObject *text, void *Py_UNUSED(closure))
{
    if (!text)
        return refuse_field();
    if (read_text(text, self->machine->is_bytes, &self->view.text) < 0)
        return -1;
    self->is_ascii = !self->machine->is_bytes && PyUnicode_IS_ASCII(text);
    Py_XSETREF(self->text, Py_NewRef(text));
    return 0;
}

static int
set_condition(Scan *self, PyObject *name, void *Py_UNUSED(closure))
{
    PyObject *entries = name ? PyDict_GetItemWithError(self->machine->starts, name) : NULL;
    if (!entries)
        return PyErr_Occurred() ? -1 : fail(PyExc_KeyError, "there is no such start condition");
    self->view.entries = (const uint32_t *)(void *)PyBytes_AS_STRING(entries);
    Py_XSETREF(self->condition, Py_NewRef(name));
    return 0;
}

static int
set_queue(Scan *self, PyObject *queue, void *Py_UNUSED(closure))
{
    if (!queue || !PyList_CheckExact(queue))
        return refuse_field();
    Py_XSETREF(self->queue, Py_NewRef(queue));
    return 0;
}

static int
set_jobs(Scan *self, PyObject *jobs, void *Py_UNUSED(closure))
{
    if (!jobs || !PyTuple_CheckExact(jobs) || PyTuple_GET_SIZE(jobs) != self->machine->rules)
        return refuse_field();
    Py_XSETREF(self->jobs, Py_NewRef(jobs));
    return 0;
}

/* Tokens are filled in without their class's help, so it may add no storage. */
static int
set_token_class(Scan *self, PyObject *object, void *Py_UNUSED(closure))
{
    PyTypeObject *type = (PyTypeObject *)object, *base;
    if (!object || !PyType_Check(object) || !PyType_IsSubtype(type, &TokenType))
        return refuse_field();
    base = PyType_IsSubtype(type, &OpenTokenType) ? &OpenTokenType : &TokenType;
    if (type->tp_basicsize != base->tp_basicsize || type->tp_dictoffset != base->tp_dictoffset ||
        type->tp_weaklistoffset)
        return fail(PyExc_TypeError, "a class of tokens must have empty __slots__");
    self->is_open = base == &OpenTokenType;
    if (type->tp_base == &TokenType && PyType_HasFeature(type, Py_TPFLAGS_HEAPTYPE) && !type->tp_finalize)
        type->tp_dealloc = (destructor)plain_token_dealloc;
    Py_XSETREF(self->token_class, Py_NewRef(object));
    return 0;
}

static int
set_before(Scan *self, PyObject *value, void *Py_UNUSED(closure))
{
    Py_ssize_t before = value ? PyLong_AsSsize_t(value) : -1;
    if (before < 0 || before >= self->machine->width)
        return PyErr_Occurred() ? -1 : refuse_field();
    self->view.before = before;
    return 0;
}

static PyObject *
get_before(Scan *self, void *Py_UNUSED(closure))
{
    return PyLong_FromSsize_t(self->view.before);
}

static PyObject *
get_checked(Scan *self, void *index)
{
    return Py_NewRef(OBJECTS_OF(self)[(size_t)index]);
}

static Scan *
new_scan(PyTypeObject *type, PyObject *text)
{
    PyObject *tables = PyObject_GetAttr((PyObject *)type, s_tables), *found;
    Machine *machine;
    Scan *self;
    if (!tables)
        return NULL;
    found = PyObject_GetAttr(tables, s_machine);
    Py_DECREF(tables);
    if (!found)
        return NULL;
    if (!Py_IS_TYPE(found, &MachineType) || !(self = (Scan *)type->tp_alloc(type, 0))) {
        Py_DECREF(found);
        return PyErr_Occurred() ? NULL : (refuse_field(), NULL);
    }
    PyObject_GC_UnTrack(self); /* so that nobody meets it before it is whole */
    self->machine = machine = (Machine *)found;
    if (set_text(self, text, NULL) < 0 || set_condition(self, s_initial, NULL) < 0 ||
        set_jobs(self, machine->usual_jobs, NULL) < 0 || set_token_class(self, machine->token_class, NULL) < 0 ||
        !(self->queue = PyList_New(0)) || !(self->symbols = PyDict_New())) {
        Py_DECREF(self);
        return NULL;
    }
    self->view.final = 1, self->view.before = END;
    self->plain_end = !machine->has_code;
    self->limit = self->plain_end ? self->view.text.size : -1;
    if (self->view.text.width > 1 && self->view.text.size) /* skip a byte-order mark */
        self->cursor = self->view.origin = CHAR_AT(self->view.text.data, self->view.text.width, 0) == 0xFEFF;
    self->line = 1, self->margin = self->cursor - 1, self->newline = find_newline(&self->view.text, 0);
    PyObject_GC_Track(self);
    return self;
}

static PyObject *
scan_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *text;
    return PyArg_UnpackTuple(args, "Scan", 1, 1, &text) ? (PyObject *)new_scan(type, text) : NULL;
}

static int
scan_traverse(Scan *self, visitproc visit, void *arg)
{
    Py_VISIT(self->machine);
    for (size_t i = 0; i < OBJECT_COUNT; i++)
        Py_VISIT(OBJECTS_OF(self)[i]);
    return 0;
}

/* The checked fields stay, since the loop relies on them. Their objects clear themselves. */
static int
scan_clear(Scan *self)
{
    for (size_t i = CHECKED_COUNT; i < OBJECT_COUNT; i++)
        Py_CLEAR(OBJECTS_OF(self)[i]);
    return 0;
}

static void
scan_dealloc(Scan *self)
{
    PyObject_GC_UnTrack(self);
    for (size_t i = 0; i < OBJECT_COUNT; i++)
        Py_XDECREF(OBJECTS_OF(self)[i]);
    Py_XDECREF(self->machine);
    Py_TYPE(self)->tp_free(self);
}

INLINE PyObject *
ascii_text(const char *data, Py_ssize_t size)
{
    PyObject *text = PyUnicode_New(size, 127);
    if (text)
        memcpy(PyUnicode_1BYTE_DATA(text), data, (size_t)size);
    return text;
}

/* The first and the last few characters. They tell apart any two texts of one size, from 2 to 16. */
typedef struct {
    uint64_t first, last;
} Ends;

INLINE Ends
ends_of(const char *data, Py_ssize_t size)
{
    Ends ends = {0, 0};
#define READ_ENDS(count) (memcpy(&ends.first, data, count), memcpy(&ends.last, data + size - count, count))
    size >= 8 ? READ_ENDS(8) : size >= 4 ? READ_ENDS(4) : READ_ENDS(2);
    return ends;
}

/* Most lexemes come again and again, so their tokens share one string. */
INLINE PyObject *
short_text(Machine *machine, const char *data, Py_ssize_t size)
{
    const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
    const Ends ends = ends_of(data, size);
    PyObject **slot = machine->recent + ((ends.first * mixer + ends.last) * mixer >> (64 - RECENT_BITS));
    if (*slot && PyUnicode_GET_LENGTH(*slot) == size) {
        const Ends other = ends_of((const char *)PyUnicode_1BYTE_DATA(*slot), size);
        if (ends.first == other.first && ends.last == other.last)
            return Py_NewRef(*slot);
    }
    Py_XSETREF(*slot, ascii_text(data, size));
    return Py_XNewRef(*slot);
}

INLINE PyObject *
slice_text(Scan *self, Py_ssize_t start, Py_ssize_t end)
{
    const char *data = self->view.text.data;
    if (self->machine->is_bytes)
        return PyBytes_FromStringAndSize(data + start, end - start);
    if (end - start == 1)
        return PyUnicode_FromOrdinal((int)CHAR_AT(data, self->view.text.width, start));
    if (!self->is_ascii)
        return PyUnicode_FromKindAndData(self->view.text.width, data + start * self->view.text.width, end - start);
    if (end - start >= 2 && end - start <= 16)
        return short_text(self->machine, data + start, end - start);
    return ascii_text(data + start, end - start);
}

/* A token that only the caller and `spares` hold. Its fields may be those of an old one. */
INLINE Token *
spare_token(Scan *self)
{
    PyTypeObject *type = (PyTypeObject *)self->token_class;
    const char is_open = self->is_open;
    Token *token;
    for (int i = 0; i < SPARES; i++) {
        PyObject *spare = self->spares[i];
        if (spare && Py_REFCNT(spare) == 1 && Py_IS_TYPE(spare, type) && !(is_open && ((OpenToken *)spare)->dict))
            return (Token *)Py_NewRef(spare);
    }
    Py_INCREF(type); /* allocating may collect garbage, which may run any code */
    token = PyObject_GC_New(Token, type);
    Py_DECREF(type);
    if (!token)
        return NULL;
    token->type = token->text = token->value = token->covered = token->line = token->filename = NULL;
    token->start = token->column = 0;
    if (is_open) {
        ((OpenToken *)token)->lexer = ((OpenToken *)token)->dict = NULL;
        PyObject_GC_Track(token);
    }
    self->turn = (self->turn + 1) % SPARES;
    Py_XSETREF(self->spares[self->turn], Py_NewRef(token));
    return token;
}

INLINE void
put(PyObject **field, PyObject *value)
{
    if (*field != value)
        Py_XSETREF(*field, Py_NewRef(value));
}

/* Consumes a match, as a token that still lacks its type. */
INLINE Token *
make_token(Scan *self, Py_ssize_t start, Py_ssize_t end)
{
    PyObject *text = slice_text(self, start, end), *line;
    Token *token = NULL;
    if (!text)
        return NULL;
    while (start > self->newline) {
        self->line = PLUS(self->line, 1), self->margin = PLUS(self->base, self->newline);
        self->newline = find_newline(&self->view.text, self->newline + 1);
    }
    self->cursor = end;
    if (!self->line_object || self->known_line != self->line) {
        Py_XSETREF(self->line_object, PyLong_FromSsize_t(self->line));
        self->known_line = self->line;
    }
    line = Py_XNewRef(self->line_object);
    if (line && (token = spare_token(self))) {
        token->start = PLUS(self->base, start), token->column = MINUS(token->start, self->margin);
        put(&token->text, text), put(&token->value, text), put(&token->covered, text), put(&token->line, line);
        track_for(token, self->filename);
        put(&token->filename, self->filename ? self->filename : Py_None);
        if (self->owner && PyObject_TypeCheck(token, &OpenTokenType))
            put(&((OpenToken *)token)->lexer, self->owner);
    }
    Py_XDECREF(line);
    Py_DECREF(text);
    return token;
}

/* Gives 1, or -1 on an error. */
static int
enter_symbol(Scan *self, Token *token, int sets_value)
{
    PyObject *symbols = Py_XNewRef(self->symbols), *text = Py_NewRef(token->text), *index = NULL;
    if (symbols && PyDict_CheckExact(symbols))
        index = Py_XNewRef(PyDict_GetItemWithError(symbols, text));
    if (!index && !PyErr_Occurred()) {
        Py_ssize_t size = PyObject_Size(symbols);
        index = size < 0 ? NULL : PyObject_CallMethod(symbols, "setdefault", "On", text, size);
    }
    Py_XDECREF(symbols);
    Py_DECREF(text);
    if (!index)
        return -1;
    track_for(token, index);
    if (sets_value)
        put(&token->value, index);
    Py_DECREF(index);
    return 1;
}

/* Calls a method of the scan for its effect, and takes over the argument. */
static int
tell(Scan *self, PyObject *method, PyObject *argument)
{
    PyObject *result = PyObject_CallMethodOneArg((PyObject *)self, method, argument);
    Py_DECREF(argument);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

static PyObject *
take_exception(void)
{
#if PY_VERSION_HEX >= 0x030C0000
    return PyErr_GetRaisedException();
#else
    PyObject *type, *error, *traceback;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    if (traceback)
        PyException_SetTraceback(error, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return error;
#endif
}

INLINE PyObject *
content_of(PyObject *cell)
{
    return cell && PyCell_Check(cell) ? PyCell_GET(cell) : NULL;
}

INLINE int
is_among(PyObject *kind, PyObject *kinds)
{
    return PyTuple_GET_SIZE(kinds) ? PySequence_Contains(kinds, kind) : 0;
}

/* Gives the token its type, and the text and value that the action left. The result is that of `act`. */
static int
fill_token(Scan *self, Token *token, PyObject *kind)
{
    int is_symbol = is_among(kind, self->machine->symbols), is_unset;
    PyObject *text = content_of(self->yytext), *value = content_of(self->yylval);
    if (is_symbol < 0)
        return -1;
    if (!text || !value)
        return tell(self, s_conclude, Py_NewRef(kind));
    is_unset = value == self->machine->unset;
    value = Py_NewRef(is_unset ? text : value);
    Py_INCREF(text);
    track_for(token, kind), track_for(token, text), track_for(token, value);
    put(&token->type, kind);
    Py_XSETREF(token->text, text);
    Py_XSETREF(token->value, value);
    return is_symbol ? enter_symbol(self, token, is_unset) : 1;
}

/* The same as `act` in actions.py. Gives 1 to yield the token, 0 not to, CARRY, or -1 on an error. */
static int
act(Scan *self, Py_ssize_t rule, PyObject *job, Token *token)
{
    PyObject *action = NULL, *kind;
    const Py_ssize_t end = self->cursor, size = MINUS(end, MINUS(token->start, self->base));
    int is_dropped, is_true, status;
    put(&self->match, (PyObject *)token);
    self->rule = rule;
    if (!self->yytext || PyCell_Set(self->yytext, token->text) < 0 || !self->yylval ||
        PyCell_Set(self->yylval, self->machine->unset) < 0 || !self->actions || !PyDict_CheckExact(self->actions) ||
        !(action = Py_XNewRef(PyDict_GetItemWithError(self->actions, job))))
        return PyErr_Occurred() ? -1 : fail(PyExc_RuntimeError, "the scan has no action for this rule");
    kind = PyObject_CallNoArgs(action);
    Py_DECREF(action);
    if (!kind)
        return tell(self, s_catch, take_exception());
    if (self->eventful || !size)
        return tell(self, s_conclude, kind);
    if (self->more) {
        if (kind != Py_None || content_of(self->yytext) != token->text || self->cursor != end || size >= MOST_CARRIED)
            return tell(self, s_conclude, kind);
        Py_DECREF(kind);
        self->more = 0, self->carried = size;
        return CARRY;
    }
    is_dropped = kind == Py_None ? 1 : is_among(kind, self->machine->skipped);
    is_true = is_dropped ? 0 : PyObject_IsTrue(kind);
    if (is_dropped < 0 || is_true < 0)
        status = -1;
    else if (is_true)
        status = fill_token(self, token, kind);
    else
        status = is_dropped && !self->keep_skipped ? 0 : tell(self, s_conclude, Py_NewRef(kind));
    Py_DECREF(kind);
    return status;
}

/* Does a rule's job, as Tables.jobs describes it. The result is that of `act`. */
INLINE int
do_job(Scan *self, Py_ssize_t rule, PyObject *job, Token *token)
{
    if (PyUnicode_CheckExact(job)) {
        put(&token->type, PyUnicode_GET_LENGTH(job) ? job : token->text);
        return 1;
    }
    if (!PyTuple_CheckExact(job) || PyTuple_GET_SIZE(job) != 1)
        return act(self, rule, job, token);
    track_for(token, PyTuple_GET_ITEM(job, 0));
    put(&token->type, PyTuple_GET_ITEM(job, 0));
    return enter_symbol(self, token, 1);
}

static PyObject *ask; /* the job ASK */

INLINE int
may_go_fast(const Scan *self)
{
    return self->cursor < self->limit && (size_t)self->cursor < (size_t)self->view.text.size;
}

/* The next token; or NULL, with an error set if there is one. */
static PyObject *
next_token(Scan *self)
{
    for (;;) {
        Py_ssize_t queued, start, end = 0, rule = ASK;
        PyObject *job = ask, *result;
        int status;
        /* The caller may be C, as `list` is, and then nobody else looks at signals. */
        if (self->is_due && (self->is_due = 0, PyErr_CheckSignals() < 0))
            return NULL;
        queued = PyList_GET_SIZE(self->queue), start = self->cursor;
        if (queued) {
            result = PyList_GET_ITEM(self->queue, queued - 1);
            Py_SET_SIZE(self->queue, queued - 1);
            return result;
        }
        if (may_go_fast(self)) {
            rule = FOR_WIDTH(self->view.text.width, find_match, self->machine, &self->view, start, &end);
            /* An empty match may be a stall, which only `conclude` and `step` look for. */
            if (rule >= 0 && (end > start || (!self->carried && PyLong_CheckExact(PyTuple_GET_ITEM(self->jobs, rule)))))
                job = PyTuple_GET_ITEM(self->jobs, rule);
            self->is_due = (start ^ end) >> 16 != 0;
            if (job == Py_None) {
                self->cursor = end, self->carried = 0;
                continue;
            }
            if (job != ask) {
                Token *token;
                Py_INCREF(job);
                if (self->carried)
                    start -= Py_MIN(Py_MAX(self->carried, 0), start), self->carried = 0;
                token = make_token(self, start, end);
                status = token ? do_job(self, rule, job, token) : -1;
                Py_DECREF(job);
                if (status == 1)
                    return (PyObject *)token;
                Py_XDECREF(token);
                if (status < 0)
                    return NULL;
                continue;
            }
        }
        else if (self->plain_end && self->view.final && start == self->limit && start == self->view.text.size)
            return NULL;
        if (!(result = PyObject_CallMethodOneArg((PyObject *)self, s_step, rule == STARVED ? Py_True : Py_False)))
            return NULL;
        status = result == Py_True;
        Py_DECREF(result);
        if (!status)
            return NULL;
    }
}

static int
enter(Scan *self)
{
    if (self->running)
        return fail(PyExc_ValueError, "this scan is already executing");
    self->running = 1;
    return 0;
}

static PyObject *
scan_next(Scan *self)
{
    PyObject *token;
    if (enter(self) < 0)
        return NULL;
    token = next_token(self);
    self->running = 0;
    return token;
}

static PyObject *
scan_begin(Scan *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords)
{
    int is_named = keywords && PyTuple_GET_SIZE(keywords);
    if (count + (is_named ? PyTuple_GET_SIZE(keywords) : 0) != 1 ||
        (is_named && PyUnicode_CompareWithASCIIString(PyTuple_GET_ITEM(keywords, 0), "name")))
        return fail(PyExc_TypeError, "begin() takes one argument, the name of a start condition"), NULL;
    if (set_condition(self, args[0], NULL) == 0)
        Py_RETURN_NONE;
    if (!PyErr_ExceptionMatches(PyExc_KeyError))
        return NULL;
    PyErr_Clear();
    return PyObject_CallMethodOneArg((PyObject *)self, s_refuse, args[0]);
}

static PyObject *
scan_position(Scan *self, PyObject *Py_UNUSED(ignored))
{
    return PyLong_FromSsize_t(self->cursor);
}

static PyObject *
scan_back_up(Scan *self, PyObject *number)
{
    Py_ssize_t count = PyLong_AsSsize_t(number);
    if (count == -1 && PyErr_Occurred())
        return NULL;
    self->cursor = MINUS(self->cursor, count);
    Py_RETURN_NONE;
}

static PyObject *
scan_halt(Scan *Py_UNUSED(self), PyObject *Py_UNUSED(ignored))
{
    Py_RETURN_NONE; /* this loop keeps nothing between two tokens */
}

/* ---------------------------------------------------------------------------------
 * Iterators over a scan, which show nothing else of it. `Tokens` can also be closed.
 */

typedef struct {
    PyObject_HEAD
    Scan *scan;
} Iterator;

static PyObject *
iterator_next(Iterator *self)
{
    return scan_next(self->scan);
}

static PyObject *
iterator_close(Iterator *self, PyObject *Py_UNUSED(ignored))
{
    PyObject *result;
    if (enter(self->scan) < 0)
        return NULL;
    result = PyObject_CallMethod((PyObject *)self->scan, "close", NULL);
    self->scan->running = 0;
    return result;
}

static int
iterator_traverse(Iterator *self, visitproc visit, void *arg)
{
    Py_VISIT(self->scan);
    return 0;
}

static void
iterator_dealloc(Iterator *self)
{
    PyObject_GC_UnTrack(self);
    Py_DECREF(self->scan);
    PyObject_GC_Del(self);
}

static PyMethodDef closing_methods[] = {
    {"close", (PyCFunction)iterator_close, METH_NOARGS, "End the scan."},
    {NULL, NULL, 0, NULL},
};

#define ITERATOR_TYPE(name, methods)                                                   \
    {PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine." name,                \
     .tp_basicsize = sizeof(Iterator),                                                 \
     .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,                              \
     .tp_traverse = (traverseproc)iterator_traverse,                                   \
     .tp_dealloc = (destructor)iterator_dealloc,                                       \
     .tp_iter = PyObject_SelfIter,                                                     \
     .tp_iternext = (iternextfunc)iterator_next,                                       \
     .tp_methods = methods}

static PyTypeObject TokensType = ITERATOR_TYPE("Tokens", closing_methods);
static PyTypeObject LentTokensType = ITERATOR_TYPE("LentTokens", NULL);

static PyObject *
new_iterator(PyTypeObject *type, Scan *scan)
{
    Iterator *self = PyObject_GC_New(Iterator, type);
    if (self) {
        self->scan = (Scan *)Py_NewRef(scan);
        PyObject_GC_Track(self);
    }
    return (PyObject *)self;
}

static PyObject *
scan_tokens(Scan *self, PyObject *Py_UNUSED(ignored))
{
    return new_iterator(&TokensType, self);
}

static PyObject *
scan_view(Scan *self, PyObject *Py_UNUSED(ignored))
{
    return new_iterator(&LentTokensType, self);
}

static PyObject *
scan_whole(PyTypeObject *type, PyObject *text)
{
    Scan *scan = new_scan(type, text);
    PyObject *tokens = scan ? scan_tokens(scan, NULL) : NULL;
    Py_XDECREF(scan);
    return tokens;
}

/* ---------------------------------------------------------------------------------
 * Tokens into arrays
 */

#define SKIPPED (-1) /* in place of a type's index: the match is dropped */
#define OWN (-2)     /* the type is the text */
#define SLOW (-3)    /* it takes Python objects */
#define STREAK 2048  /* how many matches must need no object before other threads are let in */

typedef struct {
    PyObject *indices;    /* from each type to its index */
    PyObject *buffers[3]; /* bytearrays of types, starts and ends */
    int32_t *types, *of_rule, of_char[256];
    int64_t *starts, *ends;
    Py_ssize_t count, room;
} Arrays;

static int
resize_arrays(Arrays *arrays, Py_ssize_t room)
{
    if (room > PY_SSIZE_T_MAX / 16)
        return PyErr_NoMemory(), -1;
    for (int i = 0; i < 3; i++)
        if (PyByteArray_Resize(arrays->buffers[i], room * (i ? 8 : 4)) < 0)
            return -1;
    arrays->types = (int32_t *)(void *)PyByteArray_AS_STRING(arrays->buffers[0]);
    arrays->starts = (int64_t *)(void *)PyByteArray_AS_STRING(arrays->buffers[1]);
    arrays->ends = (int64_t *)(void *)PyByteArray_AS_STRING(arrays->buffers[2]);
    arrays->room = room;
    return 0;
}

/* Works out `of_rule`. A type is SLOW until it has an index. */
static int
index_rules(Arrays *arrays, PyObject *jobs)
{
    for (Py_ssize_t rule = 0; rule < PyTuple_GET_SIZE(jobs); rule++) {
        PyObject *job = PyTuple_GET_ITEM(jobs, rule), *index = NULL;
        if (PyTuple_CheckExact(job) && PyTuple_GET_SIZE(job) == 1)
            job = PyTuple_GET_ITEM(job, 0);
        if (PyUnicode_CheckExact(job) && !PyUnicode_GET_LENGTH(job)) {
            arrays->of_rule[rule] = OWN;
            continue;
        }
        if (PyUnicode_CheckExact(job))
            index = PyDict_GetItemWithError(arrays->indices, job);
        arrays->of_rule[rule] = index ? (int32_t)PyLong_AsLong(index) : job == Py_None ? SKIPPED : SLOW;
        if (PyErr_Occurred())
            return -1;
    }
    return 0;
}

static int
append_token(Arrays *arrays, const Machine *machine, PyObject *jobs, PyObject *object)
{
    Token *token = (Token *)object;
    PyObject *type, *size, *index, *end = NULL;
    int is_new;
    Text text;
    if (!PyObject_TypeCheck(object, &TokenType) || !token->type)
        return fail(PyExc_TypeError, "the scan gave something that is no token");
    if (!(size = PyLong_FromSsize_t(PyDict_GET_SIZE(arrays->indices))))
        return -1;
    type = Py_NewRef(token->type);
    index = Py_XNewRef(PyDict_SetDefault(arrays->indices, type, size));
    is_new = index && PyLong_AsLong(index) == PyLong_AsLong(size);
    if (index && !PyErr_Occurred() && (end = token_end(token, NULL))) {
        int32_t number = (int32_t)PyLong_AsLong(index);
        arrays->types[arrays->count] = number;
        arrays->starts[arrays->count] = token->start;
        arrays->ends[arrays->count++] = PyLong_AsLongLong(end);
        if ((machine->is_bytes ? PyBytes_CheckExact(type) : PyUnicode_CheckExact(type)) &&
            read_text(type, machine->is_bytes, &text) == 0 && text.size == 1 && text.width == 1)
            arrays->of_char[CHAR_AT(text.data, 1, 0)] = number;
    }
    Py_DECREF(size);
    Py_DECREF(type);
    Py_XDECREF(index);
    Py_XDECREF(end);
    return PyErr_Occurred() ? -1 : is_new ? index_rules(arrays, jobs) : 0;
}

/* Appends up to `most` matches that need no object. Gives how many more it could have taken. */
INLINE Py_ssize_t
append_plain(const int width, const Machine *machine, const View *view, Arrays *arrays, Py_ssize_t *cursor,
             Py_ssize_t limit, Py_ssize_t base, Py_ssize_t most)
{
    Py_ssize_t start = *cursor, count = arrays->count, end;
    for (; most && start < limit; most--, start = end) {
        Py_ssize_t rule = find_match(width, machine, view, start, &end);
        int32_t type = rule < 0 || end == start ? SLOW : arrays->of_rule[rule];
        if (type == OWN) {
            Py_UCS4 code = CHAR_AT(view->text.data, width, start);
            type = end - start == 1 && code < 256 ? arrays->of_char[code] : SLOW;
        }
        if (type < SKIPPED)
            break;
        arrays->types[count] = type;
        arrays->starts[count] = PLUS(base, start), arrays->ends[count] = PLUS(base, end);
        count += type != SKIPPED;
    }
    *cursor = start, arrays->count = count;
    return most;
}

/* Gives whether it stopped at a match that it cannot take. */
static int
append_streak(Scan *self, Arrays *arrays)
{
    const View view = self->view;
    const Machine *machine = self->machine;
    PyObject *text = Py_NewRef(self->text);
    Py_ssize_t cursor = self->cursor, base = self->base, left;
    Py_ssize_t limit = Py_MIN(Py_MIN(self->limit, view.text.size), cursor + BREATH);
    left = FOR_WIDTH(view.text.width, append_plain, machine, &view, arrays, &cursor, limit, base, STREAK);
    if (!left) {
        Py_ssize_t most = arrays->room - arrays->count - 1;
        Py_BEGIN_ALLOW_THREADS
        left = FOR_WIDTH(view.text.width, append_plain, machine, &view, arrays, &cursor, limit, base, most);
        Py_END_ALLOW_THREADS
    }
    self->cursor = cursor;
    Py_DECREF(text);
    return left && cursor < limit;
}

static int
fill_arrays(Scan *self, Arrays *arrays, PyObject *jobs)
{
    for (int i = 0; i < 256; i++)
        arrays->of_char[i] = SLOW;
    /* Room that is never written to costs nothing, so the first guess is generous. */
    if (index_rules(arrays, jobs) < 0 || resize_arrays(arrays, Py_MIN(self->view.text.size / 2, BREATH)) < 0)
        return -1;
    for (;;) {
        PyObject *token;
        int status;
        if (arrays->room - arrays->count < STREAK + 2 && resize_arrays(arrays, 2 * arrays->room + STREAK + 2) < 0)
            return -1;
        if (!PyList_GET_SIZE(self->queue) && !self->carried && may_go_fast(self) && !append_streak(self, arrays)) {
            if (PyErr_CheckSignals() < 0)
                return -1;
            continue;
        }
        if (!(token = next_token(self)))
            return PyErr_Occurred() ? -1 : resize_arrays(arrays, arrays->count);
        status = append_token(arrays, self->machine, jobs, token);
        Py_DECREF(token);
        if (status < 0)
            return -1;
    }
}

static PyObject *
scan_collect(Scan *self, PyObject *indices)
{
    Arrays arrays = {.indices = indices};
    PyObject *jobs, *result = NULL;
    if (!PyDict_CheckExact(indices))
        return fail(PyExc_TypeError, "collect() takes a dictionary of types"), NULL;
    if (enter(self) < 0)
        return NULL;
    jobs = Py_NewRef(self->jobs);
    if (!(arrays.of_rule = PyMem_New(int32_t, (size_t)self->machine->rules)))
        PyErr_NoMemory();
    for (int i = 0; i < 3 && !PyErr_Occurred(); i++)
        arrays.buffers[i] = PyByteArray_FromStringAndSize(NULL, 0);
    if (!PyErr_Occurred() && fill_arrays(self, &arrays, jobs) == 0)
        result = PyTuple_Pack(3, arrays.buffers[0], arrays.buffers[1], arrays.buffers[2]);
    for (int i = 0; i < 3; i++)
        Py_XDECREF(arrays.buffers[i]);
    PyMem_Free(arrays.of_rule);
    Py_DECREF(jobs);
    self->running = 0;
    return result;
}

/* ---------------------------------------------------------------------------------
 * Pump: PlyLexer.token. It stays the same function while its source changes.
 */

typedef struct {
    PyObject_HEAD
    PyObject *source, *otherwise;
} Pump;

/* The source's next item; or else what `otherwise` makes of its exception, or of None. */
static PyObject *
pump_take(Pump *self, PyObject *Py_UNUSED(ignored))
{
    PyObject *held = Py_XNewRef(self->source), *result, *error;
    result = held && Py_TYPE(held)->tp_iternext ? Py_TYPE(held)->tp_iternext(held) : NULL;
    Py_XDECREF(held);
    if (result)
        return result;
    if (PyErr_Occurred() && PyErr_ExceptionMatches(PyExc_StopIteration))
        PyErr_Clear();
    error = PyErr_Occurred() ? take_exception() : Py_NewRef(Py_None);
    held = Py_NewRef(self->otherwise ? self->otherwise : Py_None);
    result = PyObject_CallOneArg(held, error);
    Py_DECREF(held);
    Py_DECREF(error);
    return result;
}

static int
pump_traverse(Pump *self, visitproc visit, void *arg)
{
    Py_VISIT(self->source);
    Py_VISIT(self->otherwise);
    return 0;
}

static int
pump_clear(Pump *self)
{
    Py_CLEAR(self->source);
    Py_CLEAR(self->otherwise);
    return 0;
}

static void
pump_dealloc(Pump *self)
{
    PyObject_GC_UnTrack(self);
    pump_clear(self);
    Py_TYPE(self)->tp_free(self);
}

static PyMemberDef pump_members[] = {
    {"source", T_OBJECT, offsetof(Pump, source), 0, NULL},
    {"otherwise", T_OBJECT, offsetof(Pump, otherwise), 0, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyMethodDef pump_methods[] = {
    {"take", (PyCFunction)pump_take, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyTypeObject PumpType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.Pump",
    .tp_doc = "Takes items from an iterator, and leaves its end and its errors to a function.",
    .tp_basicsize = sizeof(Pump),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = PyType_GenericNew,
    .tp_traverse = (traverseproc)pump_traverse,
    .tp_clear = (inquiry)pump_clear,
    .tp_dealloc = (destructor)pump_dealloc,
    .tp_members = pump_members,
    .tp_methods = pump_methods,
};

/* ---------------------------------------------------------------------------------
 * The module
 */

#define NUMBER(name, field) {name, T_PYSSIZET, offsetof(Scan, field), 0, NULL}
#define FLAG(name, field) {name, T_BOOL, offsetof(Scan, field), 0, NULL}
#define OBJECT(field) {#field, T_OBJECT, offsetof(Scan, field), 0, NULL}
#define CHECKED(field)                                                                 \
    {#field, (getter)get_checked, (setter)set_##field, NULL,                           \
     (void *)((offsetof(Scan, field) - FIRST_OBJECT) / sizeof(PyObject *))}

static PyMemberDef scan_members[] = {
    NUMBER("cursor", cursor), NUMBER("limit", limit), NUMBER("base", base),
    NUMBER("line", line), NUMBER("margin", margin), NUMBER("newline", newline),
    NUMBER("mode", mode), NUMBER("rule", rule), NUMBER("begun", begun), NUMBER("carried", carried),
    NUMBER("origin", view.origin), NUMBER("horizon", view.horizon), NUMBER("setback", view.setback),
    FLAG("final", view.final), FLAG("plain_end", plain_end), FLAG("keep_skipped", keep_skipped),
    FLAG("eventful", eventful), FLAG("more", more), FLAG("lent", lent),
    OBJECT(filename), OBJECT(symbols), OBJECT(owner), OBJECT(actions),
    OBJECT(yytext), OBJECT(yylval), OBJECT(match),
    {"running", T_BOOL, offsetof(Scan, running), READONLY, NULL},
    {NULL, 0, 0, 0, NULL},
};

static PyGetSetDef scan_getters[] = {
    CHECKED(text), CHECKED(condition), CHECKED(queue), CHECKED(jobs), CHECKED(token_class),
    {"before", (getter)get_before, (setter)set_before, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

static PyMethodDef scan_methods[] = {
    {"begin", (PyCFunction)(void (*)(void))scan_begin, METH_FASTCALL | METH_KEYWORDS, NULL},
    {"tokens", (PyCFunction)scan_tokens, METH_NOARGS, NULL},
    {"scan_whole", (PyCFunction)scan_whole, METH_O | METH_CLASS, NULL},
    {"view", (PyCFunction)scan_view, METH_NOARGS, NULL},
    {"position", (PyCFunction)scan_position, METH_NOARGS, NULL},
    {"back_up", (PyCFunction)scan_back_up, METH_O, NULL},
    {"halt", (PyCFunction)scan_halt, METH_NOARGS, NULL},
    {"collect", (PyCFunction)scan_collect, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static PyTypeObject ScanType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "_pylexgen_engine.Scan",
    .tp_doc = "The state and the loop of a scan. A subclass gives `tables` and `step`.",
    .tp_basicsize = sizeof(Scan),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC,
    .tp_new = scan_new,
    .tp_traverse = (traverseproc)scan_traverse,
    .tp_clear = (inquiry)scan_clear,
    .tp_dealloc = (destructor)scan_dealloc,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = (iternextfunc)scan_next,
    .tp_members = scan_members,
    .tp_getset = scan_getters,
    .tp_methods = scan_methods,
};

static int
intern(PyObject **string, const char *text)
{
    return *string || (*string = PyUnicode_InternFromString(text)) ? 0 : -1;
}

static int
set_up_module(PyObject *module)
{
    TokenType.tp_new = PyBaseObject_Type.tp_new; /* old pickles call object.__new__ */
    if (intern(&s_tables, "tables") < 0 || intern(&s_machine, "machine") < 0 || intern(&s_step, "step") < 0 ||
        intern(&s_catch, "catch") < 0 || intern(&s_conclude, "conclude") < 0 ||
        intern(&s_refuse, "refuse_condition") < 0 || intern(&s_initial, "INITIAL") < 0 ||
        (!ask && !(ask = PyLong_FromLong(ASK))) || PyModule_AddType(module, &MachineType) < 0 ||
        PyModule_AddType(module, &TokenType) < 0 || PyModule_AddType(module, &OpenTokenType) < 0 ||
        PyModule_AddType(module, &AliasType) < 0 || PyModule_AddType(module, &ScanType) < 0 ||
        PyModule_AddType(module, &PumpType) < 0 || PyType_Ready(&TokensType) < 0 || PyType_Ready(&LentTokensType) < 0)
        return -1;
    return PyModule_AddIntConstant(module, "VERSION", ENGINE_VERSION);
}

static PyModuleDef_Slot slots[] = {
    {Py_mod_exec, (void *)(uintptr_t)set_up_module},
#ifdef Py_mod_multiple_interpreters
    {Py_mod_multiple_interpreters, Py_MOD_MULTIPLE_INTERPRETERS_NOT_SUPPORTED},
#endif
    {0, NULL},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "_pylexgen_engine",
    .m_doc = "The native engine of the tokenizers that pylexgen generates.",
    .m_slots = slots,
};

PyMODINIT_FUNC
PyInit__pylexgen_engine(void)
{
    return PyModuleDef_Init(&definition);
}
