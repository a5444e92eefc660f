#pragma once

#include <string>
#include <string_view>

namespace babelspec::html {

// Any bytes as text, for an element's content or a quoted attribute.
std::string escape(std::string_view text);

// A whole document in the project's style (page.css), light or dark as the reader prefers. `title` is text;
// `body` is HTML and `style` is further CSS. The page may load nothing and run no script.
std::string page(std::string_view title, std::string_view body, std::string_view style = {});

}  // namespace babelspec::html
