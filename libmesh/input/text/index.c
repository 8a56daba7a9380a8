#include "input/text/index.h"

#include "core/base/array.h"
#include "core/comm/collective.h"
#include "core/comm/range.h"
#include "input/text/words.h"

enum { LEAST_STRIDE = 4096, MOST_STRIDES = 1 << 18 };

/* Counts the words that begin after the cursor, in the next `length` characters. */
static int count_words(mesh_scope *scope, mesh_source *source, int64_t length, int64_t *count)
{
    while (length) {
        TRY(mesh_source_need(scope, source, 2));
        const char *at = source->at;
        int64_t piece = MESH_MIN(length, source->end - at - 1);
        int words = 0;
        for (int64_t i = 0; i < piece; i++)
            words += mesh_is_space(at[i]) > mesh_is_space(at[i + 1]); /* a space, then none */
        *count += words;
        source->at += piece;
        length -= piece;
    }
    return MESH_OK;
}

static int count_stride(mesh_scope *scope, mesh_source *source, int64_t first, int64_t stride,
                        int64_t *count)
{
    int64_t last = MESH_MIN(first + stride, source->span.last);
    bool opens = first == source->span.first;
    mesh_source_seek(source, opens ? first : first - 1);
    TRY(mesh_source_need(scope, source, 1));
    *count = opens && !mesh_is_space(*source->at);
    return count_words(scope, source, last - 1 - mesh_source_tell(source), count);
}

int mesh_word_index_new(mesh_scope *scope, mesh_source *source, mesh_word_index *index)
{
    const mesh_context *context = scope->context;
    int64_t length = source->span.last - source->span.first;
    index->stride = MESH_MAX(LEAST_STRIDE, length / MOST_STRIDES + 1);
    index->strides = mesh_divide_up(length, index->stride);
    NEW_ZERO(scope, index->before, index->strides + 1);
    int64_t last = mesh_share(index->strides, context->rank + 1, context->size);
    for (int64_t i = mesh_share(index->strides, context->rank, context->size); i < last; i++)
        TRY(count_stride(scope, source, source->span.first + i * index->stride, index->stride,
                         &index->before[i + 1]));
    TRY(mesh_reduce(scope, MPI_SUM, index->strides + 1, index->before));
    index->words = mesh_accumulate(index->strides, index->before);
    mesh_source_seek(source, source->span.first);
    return MESH_OK;
}

/* Passes what is left of the word at the cursor, if it is in one. */
static int finish_word(mesh_scope *scope, mesh_source *source)
{
    for (;; source->at++) {
        TRY(mesh_source_need(scope, source, 1));
        if (source->at == source->end || mesh_is_space(*source->at))
            return MESH_OK;
    }
}

int mesh_word_index_advance(mesh_scope *scope, mesh_source *source, const mesh_word_index *index,
                            int64_t passed, int64_t target)
{
    ASSERT(passed <= target && target <= index->words);
    /* Jumps to the stride that has the target, if that lies ahead, and walks from there. */
    int64_t stride = mesh_lower_bound(index->strides, index->before, target + 1) - 1;
    if (stride > 0 && index->before[stride] > passed) {
        mesh_source_seek(source, source->span.first + stride * index->stride - 1);
        TRY(finish_word(scope, source));
        passed = index->before[stride];
    }
    for (; passed < target; passed++) {
        TRY(mesh_source_skip_spaces(scope, source));
        TRY(finish_word(scope, source));
    }
    return MESH_OK;
}
