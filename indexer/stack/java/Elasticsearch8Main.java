package org.elasticsearch.node;

import java.lang.reflect.Constructor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.elasticsearch.common.logging.LogConfigurator;
import org.elasticsearch.common.settings.Settings;
import org.elasticsearch.env.Environment;
import org.elasticsearch.plugins.PluginDescriptor;
import org.elasticsearch.plugins.PluginsLoader;
import org.elasticsearch.plugins.PluginsService;
import org.elasticsearch.transport.netty4.Netty4Plugin;

/** Arguments: settings, as name=value. Only a class in this package can give a node a plugin from the class path. */
public class Elasticsearch8Main extends NodeServiceProvider {
    public static void main(String[] arguments) throws Exception {
        LogConfigurator.configureESLogging();
        Settings.Builder settings = Settings.builder();
        for (String argument : arguments) {
            String[] pair = argument.split("=", 2);
            settings.put(pair[0], pair[1]);
        }
        Environment environment =
            InternalSettingsPreparer.prepareEnvironment(settings.build(), Map.of(), Path.of("config"), () -> "ldindex");
        PluginsLoader none = PluginsLoader.createPluginsLoader(Set.of(), Set.of(), Map.of(), false);
        new Node(NodeConstruction.prepareConstruction(environment, none, new Elasticsearch8Main(), true)).start();
        Thread.currentThread().join();
    }

    @Override
    PluginsService newPluginService(Environment environment, PluginsLoader loader) {
        List<?> http = List.of(httpPlugin());
        return new PluginsService(environment.settings(), environment.configDir(), loader) {
            @Override
            @SuppressWarnings({"rawtypes", "unchecked"})
            protected List plugins() {
                return http;
            }
        };
    }

    private static Object httpPlugin() {
        String name = Netty4Plugin.class.getName();
        var descriptor = new PluginDescriptor("http", "", "", "", "17", name, null, List.of(), false, false, false, false);
        try {
            Constructor<?> loaded =
                Class.forName("org.elasticsearch.plugins.PluginsService$LoadedPlugin").getDeclaredConstructors()[0];
            loaded.setAccessible(true);
            return loaded.newInstance(descriptor, new Netty4Plugin(), Netty4Plugin.class.getClassLoader());
        } catch (ReflectiveOperationException error) {
            throw new IllegalStateException(error);
        }
    }
}
