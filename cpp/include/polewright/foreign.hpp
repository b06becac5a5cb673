// How another library's matrices become arguments. `eigen.hpp` fills this in; none of it is public.
#pragma once

#include <string>
#include <type_traits>

#include "polewright/errors.hpp"

namespace polewright::detail {

/// A specialization has `Entry`, the type that its entries become; `is_in_memory`, if `view` can
/// read them where they are; `owns`; and `evaluate`, which gives an object that is in memory.
template <class Source, class = void>
struct Foreign {};

template <class Source, class = void>
inline constexpr bool is_foreign = false;
template <class Source>
inline constexpr bool is_foreign<Source, std::void_t<typename Foreign<Source>::Entry>> = true;

template <class Source, class = void>
inline constexpr bool needs_evaluation = false;
template <class Source>
inline constexpr bool needs_evaluation<Source, std::enable_if_t<!Foreign<Source>::is_in_memory>> =
    true;

template <class Source, class T>
using IfCopyable = std::enable_if_t<std::is_same_v<typename Foreign<Source>::Entry, T>, int>;
template <class Source, class T>
using IfWidened = std::enable_if_t<!std::is_same_v<T, double>, IfCopyable<Source, double>>;
template <class Source, class T>
using IfViewable = std::enable_if_t<Foreign<Source>::is_in_memory, IfCopyable<Source, T>>;

/// Selects an overload that converts its arguments only where the plain function cannot take them.
template <class List, class... Matrices>
using IfConverted = std::enable_if_t<is_foreign<List> || (needs_evaluation<Matrices> || ...), int>;

/// The argument itself or, for an expression, its value, which lives until the call returns.
template <class Source>
decltype(auto) held(const Source& source) {
    if constexpr (needs_evaluation<Source>) {
        return Foreign<Source>::evaluate(source);
    } else {
        return source;  // NOLINT(bugprone-return-const-ref-from-parameter): used within one call
    }
}

/// The argument itself or, for a foreign vector, `store` with its entries.
template <class Source, class Store>
const auto& listed(const Source& source, const char* name, Store&& store) {
    if constexpr (is_foreign<Source>) {
        if (source.rows() > 1 && source.cols() > 1) {
            throw InputError(name + std::string(" must be a vector, but has shape (") +
                             std::to_string(source.rows()) + ", " + std::to_string(source.cols()) +
                             ")");
        }
        const auto& value = held(source);
        const auto entries = Foreign<std::decay_t<decltype(value)>>::view(value);
        store.clear();
        for (decltype(source.rows()) j = 0; j < source.cols(); ++j) {
            for (decltype(j) i = 0; i < source.rows(); ++i) store.emplace_back(entries(i, j));
        }
        return store;
    } else {
        return source;  // NOLINT(bugprone-return-const-ref-from-parameter): used within one call
    }
}

}  // namespace polewright::detail
