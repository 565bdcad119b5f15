/* Structs that the library keeps pointers to, or into, between calls. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct stream {
    const uint8_t *input;
    size_t input_left;
    uint16_t *output;
    size_t output_left;
    const char *message;
    void *state;
};

struct summer { struct stream *stream; uint16_t sum; };

void stream_open(struct stream *stream)
{
    struct summer *summer = calloc(1, sizeof *summer);
    summer->stream = stream;
    stream->state = summer;
}

/* Writes the running sum of the input. */
int stream_run(struct stream *stream)
{
    struct summer *summer = stream->state;
    if (!summer || summer->stream != stream) {
        stream->message = "not open";
        return -1;
    }
    for (struct stream *s = summer->stream; s->input_left && s->output_left; s->input_left--, s->output_left--)
        *s->output++ = summer->sum += *s->input++;
    return 0;
}

void stream_close(struct stream *stream) { free(stream->state); stream->state = NULL; }

struct ring { uint8_t data[4], *head; };

void ring_init(struct ring *r) { r->head = r->data; }
void ring_put(struct ring *r, uint8_t value) { *r->head++ = value; if (r->head == r->data + 4) r->head = r->data; }

struct word { size_t length; char letters[]; };

struct word *word_new(const char *text)
{
    struct word *w = malloc(sizeof *w + strlen(text));
    memcpy(w->letters, text, w->length = strlen(text));
    return w;
}

char word_last(const struct word *w) { return w->letters[w->length - 1]; }
void word_free(struct word *w) { free(w); }

struct node { struct node *next; int value; };
struct stack { struct node *top; };

void stack_push(struct stack *s, int value)
{
    struct node *n = malloc(sizeof *n);
    *n = (struct node){s->top, value};
    s->top = n;
}

int stack_pop(struct stack *s)
{
    struct node *n = s->top;
    int value = n->value;
    s->top = n->next;
    free(n);
    return value;
}
